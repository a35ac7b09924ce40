//! `envbench::recorder`, which needs no feature.

use std::io::Read;
use std::sync::OnceLock;

use envbench::recorder::{Recorder, Traced};

#[derive(Clone, Debug, PartialEq, Eq)]
struct Scope(Traced);

/// Reads `run`'s trace, with a bar for the end of each line.
fn recorded(run: impl FnOnce(std::io::PipeWriter)) -> String {
    let (mut reader, writer) = std::io::pipe().unwrap();
    run(writer);
    let mut text = String::new();
    reader.read_to_string(&mut text).unwrap();
    text.replace('\n', "|")
}

#[test]
fn each_operation_is_a_line() {
    for start in [Recorder::new, Recorder::with_assignments] {
        let trace = recorded(|out| {
            let recorder = start(out);
            let globals = recorder.root();
            globals.add(["f"]);
            let call = Scope(Traced::new(Some(&globals)));
            call.0.add([0, 1]);
            call.0.assign("f");
            let (saved, closure) = (call.clone(), call.0.capture([1]));
            assert_eq!(saved, call);
            std::thread::spawn(move || closure.lookup(1)).join().unwrap();
            recorder.finish().unwrap();
        });
        let expected = "envtrace 3|new 1|add 1 f|scope 2 1|add 2 0 1|assign 2 f|copy 3 2|capture 4 2 1|lookup 4 1|drop 4|";
        assert_eq!(trace, expected);
    }
}

#[test]
fn a_recorder_in_a_static_can_be_finished() {
    static RECORDER: OnceLock<Recorder> = OnceLock::new();
    let trace = recorded(|out| {
        let recorder = RECORDER.get_or_init(|| Recorder::new(std::io::BufWriter::new(out)));
        recorder.root().scope().lookup("x");
        recorder.finish().unwrap();
    });
    assert_eq!(trace, "envtrace 3|new 1|scope 2 1|lookup 2 x|drop 2|drop 1|");
}
