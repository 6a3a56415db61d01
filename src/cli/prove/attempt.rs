//! A run of `prove` for an editor: on unsaved text, without waiting, and without writing anything.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::sync::{Arc, Mutex, PoisonError};

use clap::Parser;
use rankcert::{Model, Previous, Progress};
use syntax::editor::Analysis;

use super::{marks, options, reusable};
use crate::cli::arguments::{Effort, Instance};
use crate::cli::output::{Exit, Failure, Result};
use crate::cli::verdict::Verdict;

/// The options of `prove` that an editor may give.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Flags {
    #[command(flatten)]
    effort: Effort,
    #[command(flatten)]
    instance: Instance,
    #[arg(long)]
    strict: bool,
}

/// It is cancelled when it is dropped.
pub struct Attempt {
    analysis: Arc<Analysis>,
    shared: Arc<Shared>,
    result: Receiver<std::result::Result<rankcert::Verdict, rankcert::Error>>,
}

/// Between the server and the thread that proves.
#[derive(Default)]
struct Shared {
    status: Mutex<String>,
    is_cancelled: AtomicBool,
}

impl Shared {
    fn observe(&self, progress: &Progress) -> ControlFlow<()> {
        *self.status.lock().unwrap_or_else(PoisonError::into_inner) = progress.to_string();
        if self.is_cancelled.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

impl Attempt {
    /// Without a `last` certificate, it reuses the one beside the file.
    pub fn start(
        analysis: &Arc<Analysis>,
        file: &Path,
        flags: &[String],
        last: Option<Vec<u8>>,
    ) -> Result<Attempt> {
        let Flags { effort, instance, strict } = Flags::try_parse_from(flags).map_err(|error| {
            Failure::usage(error.to_string().trim_start_matches("error: ").lines().next().unwrap_or_default())
        })?;
        let model = Model::from_analysis(analysis, file)?;
        let mut options = options(&effort);
        options.sizes = instance.sizes;
        options.strict = strict;
        options.validate(&model)?;

        let stored = file.with_extension("cert");
        let shared = Arc::new(Shared::default());
        let (sender, result) = channel();
        let observer = shared.clone();
        let prove = move || {
            options.previous = match last {
                _ if effort.fresh => None,
                Some(bytes) => Previous::from_bytes(&bytes).ok(),
                None if stored.is_file() => reusable(&stored),
                None => None,
            };
            // Nobody waits for the verdict of an attempt that has been dropped.
            let _ = sender.send(rankcert::prove(&model, &options, |progress| observer.observe(progress)));
        };
        let thread = std::thread::Builder::new().stack_size(crate::STACK).spawn(prove);
        thread.map_err(|error| Failure::new(Exit::Undecided, format!("cannot start a thread: {error}")))?;
        Ok(Attempt { analysis: analysis.clone(), shared, result })
    }

    pub fn status(&self) -> String {
        self.shared.status.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// `None` while it goes on.
    pub fn verdict(&self) -> Option<Result<Verdict>> {
        match self.result.try_recv() {
            Ok(Ok(verdict)) => Some(Ok(self.for_editor(verdict))),
            Ok(Err(error)) => Some(Err(error.into())),
            Err(TryRecvError::Empty) => None,
            Err(TryRecvError::Disconnected) => {
                Some(Err(Failure::new(Exit::Undecided, "the proof stopped on an internal error")))
            }
        }
    }

    fn for_editor(&self, verdict: rankcert::Verdict) -> Verdict {
        Verdict {
            exit: verdict.result.into(),
            summary: format!("{}: {}", verdict.result, verdict.message),
            marks: marks::marks(&verdict, &self.analysis),
            edits: verdict.edits(&self.analysis),
            certificate: verdict.certificate.map(|certificate| certificate.bytes),
        }
    }
}

impl Drop for Attempt {
    fn drop(&mut self) {
        self.shared.is_cancelled.store(true, Ordering::Relaxed);
    }
}
