// SPDX-License-Identifier: GPL-2.0-or-later

//! Statements about types, which compile only while they are true.

/// Gives a closure a `T` whose fields it can name.
pub(crate) fn fields<T>(_: fn(&T)) {}

/// A field has the type `T`. A reference would also admit a type that dereferences to that.
pub(crate) fn is<T>(_: *const T) {}

/// A value has the type `T`.
pub(crate) fn takes<T>(_: T) {}

/// A value's type has these traits.
macro_rules! implements {
    ($value:ident, $($bounds:tt)+) => {{
        fn check(_: impl $($bounds)+) {}
        check($value)
    }};
}
