//! The machine and the build.

use std::collections::BTreeSet;
use std::process::Command;

use crate::meter::ALLOCATOR_NAME;
use crate::results::Platform;

impl Platform {
    pub(super) fn current() -> Self {
        let locked = env!("ENVBENCH_CRATES").split(',').filter_map(|entry| entry.split_once(' '));
        let locked = locked.filter(|(name, _)| *name != "mimalloc" || cfg!(feature = "mimalloc"));
        let crates = locked.chain([("envbench", env!("CARGO_PKG_VERSION"))]);
        Self {
            cpu: cpu_name().unwrap_or_else(|| "unknown processor".into()),
            cores: std::thread::available_parallelism().map_or(1, usize::from),
            os: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
            compiler: env!("ENVBENCH_RUSTC").into(),
            allocator: ALLOCATOR_NAME.into(),
            debug_build: cfg!(debug_assertions) || env!("ENVBENCH_OPT_LEVEL") == "0",
            crates: crates.map(|(name, version)| (name.into(), version.into())).collect(),
        }
    }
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
