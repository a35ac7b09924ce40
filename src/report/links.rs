//! The pages of a report, and the links between them.

use super::style::xml;
use crate::results::Results;

/// Each is written as Markdown and as HTML.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Page {
    Front,
    Designs,
    Rankings,
    Workloads,
    Sweeps,
}

impl Page {
    pub(super) const ALL: [Self; 5] =
        [Self::Front, Self::Designs, Self::Rankings, Self::Workloads, Self::Sweeps];

    pub(super) fn title(self) -> &'static str {
        ["Choosing an environment", "The designs", "Rankings and memory", "Each program", "Each operation"]
            [self as usize]
    }

    pub(super) fn markdown(self) -> &'static str {
        ["README.md", "designs.md", "rankings.md", "workloads.md", "sweeps.md"][self as usize]
    }

    pub(super) fn html(self) -> &'static str {
        ["index.html", "designs.html", "rankings.html", "workloads.html", "sweeps.html"][self as usize]
    }
}

/// The names that lead to the page of the designs, each with its place there.
#[derive(Default)]
pub(crate) struct Designs(pub Vec<(String, String)>);

impl Designs {
    pub(super) fn of(results: &Results) -> Self {
        Self(
            results
                .strategies
                .iter()
                .map(|info| (info.name.to_string(), anchor(&info.representation)))
                .collect(),
        )
    }

    pub(super) fn place(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(own, _)| own == name).map(|(_, place)| &**place)
    }

    /// A link, or plain text if it is no design's name.
    pub(super) fn html(&self, name: &str) -> String {
        let link = |place| format!("<a href=\"{}#{place}\">{}</a>", Page::Designs.html(), xml(name));
        self.place(name).map_or_else(|| xml(name), link)
    }

    /// `words`, escaped, with a `link` for each design's name that is in backticks.
    pub(super) fn linked(
        &self,
        words: &str,
        escape: fn(&str) -> String,
        link: impl Fn(&str) -> String,
    ) -> String {
        self.0
            .iter()
            .fold(escape(words), |text, (name, _)| text.replace(&escape(&format!("`{name}`")), &link(name)))
    }
}

/// What follows the `#` in a link to a section, as git hosts form it.
pub(super) fn anchor(title: &str) -> String {
    title.to_lowercase().replace(' ', "-").replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "")
}
