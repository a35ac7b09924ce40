//! What the advice and the plots need to know about a built-in representation. Each states its own, beside its code.

/// The part of an [`Info`](super::Info) that only a built-in representation has.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "harness"), allow(dead_code))]
pub(crate) struct Facts {
    /// What it is, in words for someone who has to write it.
    pub structure: &'static str,
    pub difficulty: Difficulty,
    /// The public type for an interpreter to use.
    pub type_name: &'static str,
    /// The recipe that is most like it, and asks the same of an interpreter.
    pub nearest_recipe: Design,
    /// As `0xRRGGBB`, from the colour-blind-safe schemes of Okabe and Ito and of Tol.
    pub colour: u32,
}

/// How hard a data structure is to come by, the easiest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Difficulty {
    /// A few lines over a standard library.
    Plain,
    /// A persistent map from a library.
    #[cfg_attr(not(feature = "persistent"), allow(dead_code))]
    Library,
    /// An algorithm to look up and get right.
    Subtle,
    /// Its speed comes from `unsafe` code in this crate.
    ThisCrate,
}

/// The designs that have a recipe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Design {
    ChainedHash,
    List,
    ChainedVector,
    Frames,
    Flat,
    /// A starting point, and never advice.
    #[cfg_attr(not(feature = "harness"), allow(dead_code))]
    ResolvedHash,
    /// The same without its side table.
    #[cfg_attr(not(feature = "harness"), allow(dead_code))]
    DepthInNode,
}
