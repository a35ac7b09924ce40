//! Records what the results file needs to know about the build.

use std::path::{Path, PathBuf};
use std::{env, fs, process::Command};

/// The crates whose code the measurements time.
const MEASURED_CRATES: [&str; 6] = ["hashbrown", "im-rc", "imbl", "mimalloc", "rpds", "rustc-hash"];

fn main() {
    // `include_dir!` does not notice new files by itself.
    println!("cargo::rerun-if-changed=workloads");
    println!("cargo::rerun-if-changed=Cargo.lock");
    println!("cargo::rustc-env=ENVBENCH_RUSTC={}", rustc_version().unwrap_or_else(|| "unknown".into()));
    println!("cargo::rustc-env=ENVBENCH_OPT_LEVEL={}", env::var("OPT_LEVEL").unwrap_or_default());
    println!("cargo::rustc-env=ENVBENCH_CRATES={}", crate_versions());
}

fn rustc_version() -> Option<String> {
    let output = Command::new(env::var_os("RUSTC")?).arg("--version").output().ok()?;
    Some(String::from_utf8(output.stdout).ok()?.trim().to_owned())
}

/// `name version` pairs, separated by commas, from the lock file of the build in progress.
fn crate_versions() -> String {
    let lock = lock_file().unwrap_or_default();
    let mut found = Vec::new();
    for package in lock.split("[[package]]") {
        let field = |key: &str| package.lines().find_map(|line| line.strip_prefix(key)?.split('"').nth(1));
        if let (Some(name), Some(version)) = (field("name = "), field("version = "))
            && MEASURED_CRATES.contains(&name)
        {
            let doubt = if has_later(name, version) { " or later" } else { "" };
            found.push(format!("{name} {version}{doubt}"));
        }
    }
    found.join(",")
}

/// Whether Cargo has unpacked a later version that could stand in for the locked one. `cargo install` without
/// `--locked` would then have taken it, and nothing tells a build script so.
fn has_later(name: &str, locked: &str) -> bool {
    let numbers = |version: &str| version.split('.').map_while(|n| n.parse().ok()).collect::<Vec<u64>>();
    let locked = numbers(locked);
    let range = &locked[..locked.iter().position(|n| *n != 0).map_or(0, |first| first + 1)];
    let home = env::var_os("CARGO_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cargo")));
    let entries = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten();
    let registries = home.into_iter().flat_map(|home| entries(home.join("registry/src")));
    registries
        .flat_map(|registry| entries(registry.path()))
        .filter_map(|package| {
            Some(numbers(package.file_name().to_str()?.strip_prefix(name)?.strip_prefix('-')?))
        })
        .any(|version| version.starts_with(range) && version > locked)
}

/// A dependent crate's lock file, above its `target` folder, overrides ours.
fn lock_file() -> Option<String> {
    let out = PathBuf::from(env::var_os("OUT_DIR")?);
    out.ancestors()
        .chain([Path::new(".")])
        .filter_map(|folder| fs::read_to_string(folder.join("Cargo.lock")).ok())
        .find(|lock| lock.contains("name = \"envbench\""))
}
