//! The machine and the build.

use crate::meter::ALLOCATOR_NAME;
use crate::results::Host;

impl Host {
    pub(super) fn current() -> Self {
        let measured = env!("ENVBENCH_CRATES").split(',').filter_map(|entry| entry.split_once(' '));
        let crates = measured.filter(|(name, _)| *name != "mimalloc" || cfg!(feature = "mimalloc"));
        Self {
            cpu: cpu_name().unwrap_or_else(|| "unknown processor".into()),
            cores: std::thread::available_parallelism().map_or(1, usize::from),
            os: format!("{} {}", std::env::consts::OS, std::env::consts::ARCH),
            compiler: env!("ENVBENCH_RUSTC").into(),
            allocator: ALLOCATOR_NAME.into(),
            debug_build: cfg!(debug_assertions) || env!("ENVBENCH_OPT_LEVEL") == "0",
            crates: crates
                .chain([("envbench", env!("CARGO_PKG_VERSION"))])
                .map(|(name, version)| (name.into(), version.into()))
                .collect(),
        }
    }
}

fn cpu_name() -> Option<String> {
    let name = if cfg!(target_os = "macos") {
        String::from_utf8(
            std::process::Command::new("sysctl")
                .args(["-n", "machdep.cpu.brand_string"])
                .output()
                .ok()?
                .stdout,
        )
        .ok()?
    } else if cfg!(windows) {
        std::env::var("PROCESSOR_IDENTIFIER").ok()?
    } else {
        let info = std::fs::read_to_string("/proc/cpuinfo").ok()?;
        info.lines().find(|line| line.starts_with("model name"))?.split_once(':')?.1.to_owned()
    };
    Some(name.trim().to_owned())
}
