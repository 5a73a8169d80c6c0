//! A spinner on standard error for work that outlasts a second, on a terminal only.

use std::io::{self, IsTerminal};
use std::sync::LazyLock;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{MultiProgress, ProgressBar, ProgressStyle};

const QUIET: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(120);

static SCREEN: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Shows until it is dropped.
pub struct Progress {
    bar: ProgressBar,
    ticker: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub fn start(message: impl Into<String>) -> Self {
        let style = ProgressStyle::with_template("{spinner} {msg} ({elapsed})");
        let bar = ProgressBar::hidden()
            .with_style(style.expect("the template is sound"))
            .with_message(message.into());
        let ticker = io::stderr().is_terminal().then(|| {
            let (running, ended) = mpsc::channel();
            let bar = bar.clone();
            let lasts = move |time| ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            let thread = thread::spawn(move || {
                if lasts(QUIET) {
                    let bar = SCREEN.add(bar);
                    while lasts(TICK) {
                        bar.tick();
                    }
                    bar.finish_and_clear();
                }
            });
            (running, thread)
        });
        Self { bar, ticker }
    }

    /// A function, for any thread, that says what is being done now or how far it has come.
    pub fn setter(&self) -> impl Fn(String) + Send + Sync + 'static {
        let bar = self.bar.clone();
        move |message| bar.set_message(message)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((running, thread)) = self.ticker.take() {
            drop(running);
            drop(thread.join());
        }
    }
}

/// Hides the spinner while `write` uses the terminal.
pub fn suspend<T>(write: impl FnOnce() -> T) -> T {
    SCREEN.suspend(write)
}
