//! `envbench::recorder`, which needs no feature.

use std::io::Read;

use envbench::recorder::{Recorder, Traced};

#[derive(Clone, Debug, PartialEq, Eq)]
struct Scope(Traced);

#[test]
fn each_operation_is_a_line() {
    let (mut reader, writer) = std::io::pipe().unwrap();
    let recorder = Recorder::new(writer);
    let globals = recorder.root();
    globals.add(["f"]);
    let call = Scope(globals.scope());
    call.0.add([0, 1]);
    let (saved, closure) = (call.clone(), call.0.capture([1]));
    assert_eq!(saved, call);
    std::thread::spawn(move || closure.lookup(1)).join().unwrap();
    recorder.finish().unwrap();
    let mut text = String::new();
    reader.read_to_string(&mut text).unwrap();
    let expected = "envtrace 2|new 1|add 1 f|scope 2 1|add 2 0 1|copy 3 2|capture 4 2 1|lookup 4 1|drop 4|";
    assert_eq!(text.replace('\n', "|"), expected);
}
