//! The types that a strict statement takes where a number or a string would be a slip.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use super::{Outcome, Reader, Term};
use crate::{Node, Operand, Store, Value};

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a source, a link or an attribute's name",
    label = "a strict statement needs a node here",
    note = "a string is a text and not a name: get the node with `USE ann;` or `Graph::node`",
    note = "arithmetic goes in braces: `cart total {{i + j}}`"
)]
pub trait MayBeNode {}

#[diagnostic::on_unimplemented(
    message = "a `-` before `{Self}` could make it negative or replace the list",
    label = "a strict statement must say which",
    note = "write `{{-fee}}` to append the negative number, or `-{{fee}}` to replace the list"
)]
pub trait NoNumber {}

macro_rules! implement {
    ($marker:ident for $($type:ty),+) => {
        $(#[diagnostic::do_not_recommend] impl $marker for $type {})+
        #[diagnostic::do_not_recommend]
        impl<T: $marker + ?Sized> $marker for &T {}
        #[diagnostic::do_not_recommend]
        impl<T: $marker + ?Sized> $marker for &mut T {}
    };
}

implement!(MayBeNode for Value, Node);
implement!(NoNumber for Value, Node, bool, str, String, Box<str>, Cow<'_, str>, Rc<str>, Arc<str>);

impl<S: Store> Reader<'_, S> {
    #[inline]
    pub fn node_operand<'a, 'b, T>(self, operand: &'b T) -> Outcome<Term<'a>>
    where
        T: MayBeNode + ?Sized,
        &'b T: Operand<'a>,
    {
        self.operand(operand)
    }

    #[inline]
    pub fn operand_after_minus<'a, 'b, T>(self, operand: &'b T) -> Outcome<Term<'a>>
    where
        T: NoNumber + ?Sized,
        &'b T: Operand<'a>,
    {
        self.operand(operand)
    }
}
