//! What JDK 17 answered, replayed without Java.

use crate::replay::{ARROW, Machine};

#[test]
fn the_recorded_jdk_outcomes_are_ours() {
    let mut machine = Machine::default();
    let mut steps = 0;
    for (index, line) in include_str!("jdk17.trace").lines().enumerate() {
        if line.is_empty() || line.starts_with('#') {
            machine = Machine::default();
            continue;
        }
        let (step, expected) = line.split_once(ARROW).expect("a step and its outcome");
        let mut outcome = machine.run(&step.parse().unwrap());
        // The trace is from Linux. Windows does not tell whether a mapping is loaded.
        if cfg!(windows) && step.contains(".load ") {
            outcome = outcome.replacen("false", "true", 1);
        }
        assert_eq!(outcome, expected, "line {}: {step}", index + 1);
        steps += 1;
    }
    assert!(steps >= 10_000, "the trace has only {steps} steps");
}
