//! Words and pictures for what analysis found. Everything here is a pure function of results.

pub(crate) mod cost_table;
mod csv;
mod designs;
mod details;
mod document;
mod folder;
mod front;
mod html;
mod latex;
mod links;
mod markdown;
mod plot;
mod render;
pub(crate) mod steps;
mod style;
pub(crate) mod text;
mod words;
mod workloads;

pub(crate) use folder::Folder;
pub(crate) use plot::{Kind, Picture};

/// Opens every page and plot. [`Folder`] replaces only files that have it, so it must never change.
const MARK: &str = "<!-- Written by envbench, which replaces this file with its next report. -->";
