//! What the benchmark suites share.

pub mod documents;
pub mod heap;
pub mod outside;
pub mod xml;

/// The `main` of a suite: runs each `fn(&mut Criterion)` with settings short enough for the
/// whole report to take minutes.
#[macro_export]
macro_rules! suite {
    ($($group:path),+ $(,)?) => {
        fn main() {
            let mut criterion = criterion::Criterion::default()
                .warm_up_time(std::time::Duration::from_millis(200))
                .measurement_time(std::time::Duration::from_millis(700))
                .sample_size(20)
                .nresamples(1001)
                .configure_from_args();
            $($group(&mut criterion);)+
        }
    };
}
