//! The machine and the build.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use crate::meter::ALLOCATOR_NAME;
use crate::results::Host;

impl Host {
    pub(super) fn current() -> Self {
        let locked = env!("ENVBENCH_CRATES").split(',').filter_map(|entry| entry.split_once(' '));
        let locked = locked.filter(|(name, _)| *name != "mimalloc" || cfg!(feature = "mimalloc"));
        let executable = std::env::current_exe().and_then(std::fs::read).unwrap_or_default();
        let mut crates = built_versions(locked.collect(), &executable);
        crates.insert("envbench".into(), env!("CARGO_PKG_VERSION").into());
        Self {
            cpu: cpu_name().unwrap_or_else(|| "unknown processor".into()),
            cores: std::thread::available_parallelism().map_or(1, usize::from),
            os: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
            compiler: env!("ENVBENCH_RUSTC").into(),
            allocator: ALLOCATOR_NAME.into(),
            debug_build: cfg!(debug_assertions) || env!("ENVBENCH_OPT_LEVEL") == "0",
            crates,
        }
    }
}

/// `cargo install` ignores the lock file. But a crate that can panic leaves the paths of its sources in the
/// executable, and those have the version that was built.
fn built_versions(locked: BTreeMap<&str, &str>, executable: &[u8]) -> BTreeMap<String, String> {
    /// The part that compatible versions share. A build has at most one of those.
    fn range(version: &str) -> Option<(usize, &str)> {
        version.split('.').enumerate().find(|(_, number)| *number != "0")
    }

    let mut built: BTreeMap<_, _> =
        locked.iter().map(|(name, version)| (name.to_string(), version.to_string())).collect();
    let mut last: [&[u8]; 2] = [b""; 2];
    for part in executable.split(|byte| matches!(byte, b'/' | b'\\')) {
        // The standard library's own copies are under `deps`.
        if part == b"src"
            && last[0] != b"deps"
            && let Some((name, version)) =
                str::from_utf8(last[1]).ok().and_then(|folder| folder.rsplit_once('-'))
            && locked.get(name).is_some_and(|locked| range(locked) == range(version))
        {
            built.insert(name.into(), version.into());
        }
        last = [last[1], part];
    }
    built
}

fn cpu_name() -> Option<String> {
    let output =
        |command: &mut Command| String::from_utf8(command.env("LC_ALL", "C").output().ok()?.stdout).ok();
    let name = if cfg!(target_os = "macos") {
        output(Command::new("sysctl").args(["-n", "machdep.cpu.brand_string"]))?
    } else if cfg!(windows) {
        std::env::var("PROCESSOR_IDENTIFIER").ok()?
    } else {
        let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        linux_cpu_name(&info, || output(&mut Command::new("lscpu")))?
    };
    Some(name.trim().to_owned())
}

/// On ARM the kernel gives only codes, for which `lscpu` has a table.
fn linux_cpu_name(cpuinfo: &str, lscpu: impl FnOnce() -> Option<String>) -> Option<String> {
    let codes = || {
        let (implementer, part) = (field(cpuinfo, "CPU implementer")?, field(cpuinfo, "CPU part")?);
        let board = field(cpuinfo, "Model").or_else(|| field(cpuinfo, "Hardware"));
        let board = board.map(|board| format!(" ({board})")).unwrap_or_default();
        Some(format!("ARM implementer {implementer}, part {part}{board}"))
    };
    field(cpuinfo, "model name").or_else(|| field(&lscpu()?, "Model name")).or_else(codes)
}

/// Every value that `key` has, since a processor may have cores of several kinds.
fn field(text: &str, key: &str) -> Option<String> {
    let lines = text.lines().filter_map(|line| line.split_once(':')).filter(|(name, _)| name.trim() == key);
    let values: BTreeSet<_> =
        lines.map(|(_, value)| value.trim()).filter(|value| !matches!(*value, "" | "-")).collect();
    (!values.is_empty()).then(|| Vec::from_iter(values).join(" + "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_executable_overrules_the_lock_file() {
        let locked = [("heap", "0.17.2"), ("im-trie", "7.0.2 or later"), ("quiet", "2.1.5")];
        let executable =
            b"\xff/r/heap-0.17.4/src/raw.rs/rust/deps/heap-0.17.0/src/a.rs/r/heap-0.15.1/src/a.rs\
                           C:\\r\\im-trie-7.1.0\\src\\lib.rs";
        let built = built_versions(locked.into(), executable);
        assert_eq!(Vec::from_iter(built.values()), ["0.17.4", "7.1.0", "2.1.5"]);
    }

    #[test]
    fn a_processor_is_named_on_x86_and_on_arm() {
        let x86 = "model\t: 17\nmodel name\t: Some Chip\n\nmodel name\t: Some Chip\n";
        assert_eq!(linux_cpu_name(x86, || None).unwrap(), "Some Chip");
        let arm = "CPU implementer\t: 0x41\nCPU part\t: 0xd05\nCPU part\t: 0xd0b\nModel\t: Some Board\n";
        let lscpu = "Vendor ID: ARM\n  Model name:  Cortex-A55\n  Model name:  Cortex-A76\n";
        assert_eq!(linux_cpu_name(arm, || Some(lscpu.into())).unwrap(), "Cortex-A55 + Cortex-A76");
        for lscpu in [None, Some("Model name: -\n".into())] {
            assert_eq!(
                linux_cpu_name(arm, || lscpu).unwrap(),
                "ARM implementer 0x41, part 0xd05 + 0xd0b (Some Board)"
            );
        }
        assert_eq!(linux_cpu_name("", || None), None);
    }
}
