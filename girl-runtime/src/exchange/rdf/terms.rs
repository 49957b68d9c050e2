//! Which value each RDF term is, and back. Each pair of functions is exact, so a round trip changes no term.

use std::borrow::Cow;

use oxrdf::vocab::xsd;
use oxrdf::{Literal, LiteralRef, NamedNode, NamedNodeRef};
use percent_encoding::{percent_decode_str, percent_encode_byte};

use crate::exchange::content::Content;
use crate::exchange::error::excerpt;
use crate::exchange::{Error, Result};

/// The IRI that plain names go under.
#[derive(Clone, Copy)]
pub(super) struct Base<'a>(pub &'a str);

impl<'a> Base<'a> {
    pub fn new(iri: Option<&'a str>) -> Result<Self> {
        let iri = iri.unwrap_or("girl:/");
        // `http://example.org` is an IRI, but a name after it would change the host.
        if is_iri(iri)
            && iri.ends_with(['/', '#', ':', '=', '_', '-'])
            && is_iri(&format!("{iri}a"))
        {
            return Ok(Self(iri));
        }
        Err(Error::new(format!(
            "--base {} must be an absolute IRI that a name can follow, such as http://example.org/",
            excerpt(iri)
        )))
    }

    pub fn iri(self, name: &str) -> NamedNode {
        NamedNode::new(name)
            .unwrap_or_else(|_| NamedNode::new_unchecked(self.0.to_owned() + &encoded(name)))
    }

    /// The plain name that [`Self::iri`] turns into `iri`, or else `iri` itself.
    pub fn name(self, iri: &str) -> Cow<'_, str> {
        let plain = iri.strip_prefix(self.0).and_then(|rest| {
            // Most names are spelt as they are, which is quick to see.
            if rest
                .bytes()
                .all(|it| it.is_ascii_alphanumeric() || it == b'_')
            {
                return Some(rest.into());
            }
            let name = percent_decode_str(rest).decode_utf8().ok()?;
            (encoded(&name) == rest && !is_iri(&name)).then_some(name)
        });
        plain.unwrap_or(iri.into())
    }

    /// RDF has no blank link, so a nameless node that is one gets an IRI of the form that RDF sets aside for this.
    pub fn stand_in(self, number: u32) -> NamedNode {
        NamedNode::new_unchecked(format!("{}.well-known/genid/{number}", self.0))
    }
}

fn is_iri(name: &str) -> bool {
    name.contains(':') && NamedNodeRef::new(name).is_ok()
}

fn encoded(name: &str) -> String {
    // `.` and `..` would be steps of a path.
    let points_are_safe = !matches!(name, "." | "..");
    let mut out = String::with_capacity(name.len());
    for character in name.chars() {
        if character.is_alphanumeric()
            || matches!(character, '-' | '_' | '~')
            || (character == '.' && points_are_safe)
        {
            out.push(character);
        } else {
            out.extend(
                character
                    .encode_utf8(&mut [0; 4])
                    .bytes()
                    .map(percent_encode_byte),
            );
        }
    }
    out
}

/// A text or a number if that gives the same literal back, and else a node named as N-Triples spells the literal.
pub(super) fn content(literal: LiteralRef<'_>) -> Content<'_> {
    let (lexical, datatype) = (literal.value(), literal.datatype());
    if datatype == xsd::STRING {
        Content::Text(lexical.into())
    } else if datatype == xsd::INTEGER
        && let Ok(number) = lexical.parse()
        && integer(number).value() == lexical
    {
        Content::Int(number)
    } else if datatype == xsd::DOUBLE
        && let Ok(number) = lexical.parse::<f64>()
        && !number.is_nan()
        && double(number + 0.0).value() == lexical
    {
        Content::Float(number)
    } else {
        Content::Named(literal.to_string().into())
    }
}

/// The literal that [`content`] gives this name.
pub(super) fn literal_named(name: &str) -> Option<Literal> {
    let literal: Literal = name.starts_with('"').then(|| name.parse().ok())??;
    matches!(content(literal.as_ref()), Content::Named(same) if same == name).then_some(literal)
}

pub(super) fn integer(number: i64) -> Literal {
    Literal::new_typed_literal(number.to_string(), xsd::INTEGER)
}

pub(super) fn double(number: f64) -> Literal {
    Literal::new_typed_literal(format!("{number:?}").replace("inf", "INF"), xsd::DOUBLE)
}
