//! A client of the library, as docs/own-env.md describes it. It is all in `tests/`.
