//! The figures. Each is data, which is drawn for a file or written as HTML that fits any screen.

mod bars;
mod canvas;
mod curves;
mod figure;
mod font;
mod heat_map;
mod kind;
mod of_programs;
mod of_studies;
mod png;
mod scale;

pub(crate) use kind::{Kind, Picture};
pub(super) use kind::{Plot, Scope};

#[cfg(test)]
mod tests;
