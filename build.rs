//! Records what the results file needs to know about the build.

use std::{env, process::Command};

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
            found.push(format!("{name} {version}"));
        }
    }
    found.join(",")
}

/// A dependent crate's lock file, above its `target` folder, overrides ours.
fn lock_file() -> Option<String> {
    let out = std::path::PathBuf::from(env::var_os("OUT_DIR")?);
    out.ancestors()
        .chain([std::path::Path::new(".")])
        .filter_map(|folder| std::fs::read_to_string(folder.join("Cargo.lock")).ok())
        .find(|lock| lock.contains("name = \"envbench\""))
}
