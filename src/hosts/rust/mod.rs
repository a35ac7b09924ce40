//! Rust. The other files here are not part of this crate: `rustc` compiles them for each replay. `by_name.rs` ends each
//! of the three recipes that search by name.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use super::design::Design;
use super::host::Host;
use super::installed::{Installed, Wanted};
use super::source::{RustTypes, RustValues, Source, write};
use crate::error::Result;

const NOTES: &str = "An Env replaces the whole of your `Rc<RefCell<Environment>>`, and its clones share their \
variables. V is your type of value, N your type of name, and S, if there is one, the hasher. Get returns None only \
for a name that is not bound. A scope that holds a closure made in it is a cycle of `Rc`s, and is never freed.";

pub(super) const HOST: Host = Host {
    name: "rust",
    aliases: &[],
    profiler: "perf or cargo flamegraph",
    recorder: include_str!("../../recorder.rs"),
    recipes: [
        concat!(include_str!("chained_hash.rs"), "\n", include_str!("by_name.rs")),
        concat!(include_str!("list.rs"), "\n", include_str!("by_name.rs")),
        concat!(include_str!("chained_vector.rs"), "\n", include_str!("by_name.rs")),
        include_str!("frames.rs"),
        include_str!("flat.rs"),
        include_str!("resolved_hash.rs"),
    ],
    without_side_table: &[
        ("id: usize,", "depth: Option<usize>, // A global has none."),
        ("Use<N, S = RandomState>", "Use<N>"),
        (", S> PartialEq for Use", "> PartialEq for Use"),
        ("Use<N, S>", "Use<N>"),
        ("names, depths }", "names }"),
        ("id, depths: self.depths.clone()", "depth"),
        ("at.depths.borrow()[&at.id]", "at.depth"),
    ],
    comment: ("//", NOTES),
    wrappers: None,
    wanted: Wanted {
        title: "Rust",
        programs: &["rustc"],
        version: ("--version", "rustc "),
        oldest: [1, 76],
        prepare: |_| {},
    },
    warm_up: Duration::ZERO,
    start_up: Duration::from_millis(1500),
    changes_folder: false,
    build,
};

impl RustTypes {
    /// The code of the types `Name` and `Hasher`.
    pub(crate) fn code(self) -> String {
        let name =
            if self.string_keys { "String;" } else { "u32; // Give each name a number as you parse it." };
        let hasher =
            if self.siphash { "pub type Hasher = std::hash::RandomState;\n" } else { include_str!("fx.rs") };
        format!(
            "\n// With these, your environment is an Env<Name, YourValue, Hasher>.\npub type Name = {name}\n{hasher}"
        )
    }
}

fn build(source: &Source, rustc: &Installed, folder: &Path) -> Result<Vec<OsString>> {
    let value = match source.types.values {
        RustValues::Word => "usize".into(),
        RustValues::Rc => "Rc<usize>".into(),
        RustValues::Enum(bytes) => {
            format!("Tagged<{}>", bytes.div_ceil(size_of::<usize>()).saturating_sub(2))
        }
    };
    let replayer = format!("{}{}type Value = {value};", include_str!("replay.rs"), source.types.code());
    write(folder.join("env.rs"), &source.text)?;
    let mut compiler = rustc.command();
    compiler.arg(write(folder.join("replay.rs"), replayer)?).arg("--out-dir").arg(folder);
    for (option, is_on) in [
        ("string_keys", source.types.string_keys),
        ("resolve", source.design.has_scope()),
        ("side_table", source.design == Design::ResolvedHash),
        ("slots", source.design.needs_resolver()),
        ("extend", source.design == Design::List),
    ] {
        compiler.args(["--cfg", option].iter().filter(|_| is_on));
    }
    source.compile(compiler.args(["--edition=2021", "-Copt-level=3", "-Awarnings"]))?;
    Ok(vec![folder.join("replay").with_extension(std::env::consts::EXE_EXTENSION).into()])
}
