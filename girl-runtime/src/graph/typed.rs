//! Reading a value as a Rust type, with an error that says what was there instead.

use crate::{Error, Graph, Kind, Memory, Result, Store, Value};

pub(crate) const NO_VALUE: &str = "there is no value";

/// What [`Graph::first_as`] and [`Graph::value_as`] can read from a graph on the store `S`. Only this crate implements it.
///
/// | Type | Reads |
/// |---|---|
/// | `i64`, and the other integers up to its width | an integer in its range |
/// | `f64` | a float, or an integer that a float equals |
/// | `bool` | 0 or 1 |
/// | `String`, and in memory `&str` | a text, but not a node's name |
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from this graph",
    note = "a value is read as an integer, an `f64`, a `bool`, a `String`, or in memory a `&str`"
)]
pub trait FromValue<'g, S: Store = Memory>: Typed<'g, S> {}

/// The part of [`FromValue`] that users cannot name.
pub trait Typed<'g, S: Store>: Sized {
    /// What follows "expected" in an error.
    const WHAT: &'static str;

    /// `None` if `value` is not of this type.
    fn read(graph: &'g Graph<S>, value: Value) -> Result<Option<Self>>;
}

macro_rules! on_every_store {
    ($type:ty: $what:expr, |$graph:pat_param, $value:ident| $read:expr) => {
        impl<S: Store> FromValue<'_, S> for $type {}

        impl<S: Store> Typed<'_, S> for $type {
            const WHAT: &'static str = $what;

            #[inline]
            fn read($graph: &Graph<S>, $value: Value) -> Result<Option<Self>> {
                Ok($read)
            }
        }
    };
}

macro_rules! narrow_integers {
    ($($type:ty),+) => {$(
        on_every_store!($type: concat!("an integer that fits `", stringify!($type), "`"), |_, value| {
            value.as_int().and_then(|number| number.try_into().ok())
        });
    )+};
}

narrow_integers!(i8, i16, i32, isize, u8, u16, u32, u64, usize);
on_every_store!(i64: "an integer", |_, value| value.as_int());
on_every_store!(f64: "a number that fits `f64`", |_, value| value.to_exact_float());
on_every_store!(bool: "0 or 1", |_, value| value.as_int().filter(|it| matches!(it, 0 | 1)).map(|it| it == 1));
on_every_store!(String: "a text", |graph, value| graph.try_text(value)?.map(Into::into));

impl<'g> FromValue<'g> for &'g str {}

impl<'g> Typed<'g, Memory> for &'g str {
    const WHAT: &'static str = "a text";

    #[inline]
    fn read(graph: &'g Graph, value: Value) -> Result<Option<Self>> {
        Ok(graph.text(value))
    }
}

/// The message for `found`, which is not `what` it should be.
#[cold]
pub(crate) fn expected(graph: &Graph<impl Store>, what: &str, found: Value) -> String {
    let shown = graph.show(found);
    match found.kind() {
        Kind::Node => format!("expected {what}, found the node `{shown}`"),
        Kind::Number => format!("expected {what}, found {shown}"),
        Kind::Text => format!("expected {what}, found the text {:?}", shown.to_string()),
    }
}

impl<S: Store> Graph<S> {
    /// A list's first item, `source+link`, as a Rust type; see [`FromValue`].
    ///
    /// ```
    /// # let mut g = girl_runtime::Graph::new();
    /// let [ann, pay] = ["ann", "pay"].map(|name| g.define(name).unwrap());
    /// g.append(ann, pay, 41.5)?;
    /// assert_eq!(g.first_as::<f64>(ann, pay)?, 41.5);
    /// let error = g.first_as::<&str>(ann, pay).unwrap_err();
    /// assert_eq!(error.to_string(), "`ann+pay`: expected a text, found 41.5");
    /// # Ok::<(), girl_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// A [`Mismatch`](crate::ErrorKind::Mismatch) if there is no such list, or its first item is of another type.
    #[inline]
    pub fn first_as<'g, T: FromValue<'g, S>>(&'g self, source: Value, link: Value) -> Result<T> {
        let place = || format!("{}+{}", self.show(source), self.show(link));
        self.typed(self.try_first(source, link)?, place)
    }

    /// A value as a Rust type; see [`FromValue`]. It also takes the `Option` that a statement or
    /// [`Edge::get`](crate::Edge::get) gives.
    ///
    /// # Errors
    /// A [`Mismatch`](crate::ErrorKind::Mismatch), placed at this call, for `None` or a value of another type.
    #[inline]
    #[track_caller]
    pub fn value_as<'g, T: FromValue<'g, S>>(
        &'g self,
        value: impl Into<Option<Value>>,
    ) -> Result<T> {
        let caller = std::panic::Location::caller();
        self.typed(value.into(), || caller.to_string())
    }

    #[inline]
    fn typed<'g, T: Typed<'g, S>>(
        &'g self,
        value: Option<Value>,
        place: impl Fn() -> String,
    ) -> Result<T> {
        let value = value.ok_or_else(|| Error::mismatch(place(), NO_VALUE))?;
        T::read(self, value)?
            .ok_or_else(|| Error::mismatch(place(), expected(self, T::WHAT, value)))
    }
}
