//! Processes a stream's stripes in parallel.
//!
//! A [`Job`] is the work on one stripe. Each worker thread takes the next job through every stage,
//! so that the stripe stays in that core's cache. A value that must see the stripes in order, such
//! as a file, sits behind a [`Gate`]. A job waits only for earlier jobs, so there is no deadlock,
//! provided that every job passes every gate exactly once or ends the run.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicU64, AtomicUsize};
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;

use crate::outcome::{Error, Fault};

/// More workers than this only queue at the gates.
const MOST_WORKERS: usize = 12;
/// The workers' buffers together stay under this many bytes, unless one worker alone needs more.
const MEMORY: usize = 320 << 20;
/// A job spins this often before it sleeps: its turn usually comes sooner than a thread can wake.
const SPINS: usize = 2000;

/// Why a job ends the run.
pub enum Halt {
    /// The stream ended before this job, or an earlier job has ended the run.
    Over,
    /// This job failed.
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Self {
        Self::Failed(fault.into())
    }
}

/// Locks `mutex` and ignores poisoning, since a worker's panic is raised again when the run ends.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Run {
    next: AtomicU64,
    /// Jobs with this index or a higher one are abandoned.
    end: AtomicU64,
    /// The earliest job's error, so that the result does not depend on timing.
    failure: Mutex<Option<(u64, Error)>>,
    sleepers: AtomicUsize,
    wake: Condvar,
}

impl Run {
    fn notify(&self) {
        if self.sleepers.load(SeqCst) > 0 {
            drop(lock(&self.failure));
            self.wake.notify_all();
        }
    }

    fn end_at(&self, index: u64) {
        self.end.fetch_min(index, SeqCst);
        self.notify();
    }

    /// Runs the next job. Returns false once the run has ended.
    fn step<S>(&self, state: &mut S, work: &impl Fn(&Job<'_>, &mut S) -> Result<(), Halt>) -> bool {
        let job = Job {
            index: self.next.fetch_add(1, SeqCst),
            run: self,
        };
        if job.is_abandoned() {
            return false;
        }
        let Err(halt) = work(&job, state) else {
            return true;
        };
        if let Halt::Failed(error) = halt {
            let mut failure = lock(&self.failure);
            if failure.as_ref().is_none_or(|(index, _)| job.index < *index) {
                *failure = Some((job.index, error));
            }
        }
        self.end_at(job.index);
        false
    }
}

/// The work on one stripe.
pub struct Job<'a> {
    /// The job's position in the stream, from 0.
    pub index: u64,
    run: &'a Run,
}

impl Job<'_> {
    fn is_abandoned(&self) -> bool {
        self.index >= self.run.end.load(SeqCst)
    }

    /// Declares that no job follows this one.
    pub fn be_last(&self) {
        self.run.end_at(self.index + 1);
    }
}

impl Drop for Job<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.run.end_at(0);
        }
    }
}

/// A mutex that admits jobs in the order of their indices.
pub struct Gate<T> {
    turn: AtomicU64,
    value: Mutex<T>,
}

impl<T> Gate<T> {
    /// Guards `value`. Job 0 is admitted first.
    pub fn new(value: T) -> Self {
        Self {
            turn: AtomicU64::new(0),
            value: Mutex::new(value),
        }
    }

    /// Waits until all earlier jobs have passed, then runs `stage` on the value.
    pub fn pass<R>(
        &self,
        job: &Job<'_>,
        stage: impl FnOnce(&mut T) -> Result<R, Error>,
    ) -> Result<R, Halt> {
        let waiting = || self.turn.load(SeqCst) != job.index && !job.is_abandoned();
        for _ in (0..SPINS).take_while(|_| waiting()) {
            std::hint::spin_loop();
        }
        if waiting() {
            let run = job.run;
            run.sleepers.fetch_add(1, SeqCst);
            drop(run.wake.wait_while(lock(&run.failure), |_| waiting()));
            run.sleepers.fetch_sub(1, SeqCst);
        }
        if job.is_abandoned() {
            return Err(Halt::Over);
        }
        let result = stage(&mut lock(&self.value))?;
        self.turn.store(job.index + 1, SeqCst);
        job.run.notify();
        Ok(result)
    }

    /// As [`Gate::pass`], for a stage that cannot end the run.
    pub fn visit<R>(&self, job: &Job<'_>, stage: impl FnOnce(&mut T) -> R) -> Result<R, Halt> {
        self.pass(job, |value| Ok(stage(value)))
    }

    /// The value, once the run has ended.
    pub fn into_inner(self) -> T {
        self.value
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

/// The footprint with which a [`run`] has at most this many `workers`, as where it has so many gates
/// and no work between them.
pub const fn footprint_for(workers: usize) -> usize {
    MEMORY / workers
}

/// Runs `work` on jobs 0 to `jobs`-1, or until a job halts. Each worker has its own state `S`,
/// which grows to about `footprint` bytes. A stream of one stripe starts no thread.
pub fn run<S: Default>(
    jobs: u64,
    footprint: usize,
    work: impl Fn(&Job<'_>, &mut S) -> Result<(), Halt> + Sync,
) -> Result<(), Error> {
    static CORES: OnceLock<usize> = OnceLock::new();
    let run = Run {
        next: AtomicU64::new(0),
        end: AtomicU64::new(jobs),
        failure: Mutex::new(None),
        sleepers: AtomicUsize::new(0),
        wake: Condvar::new(),
    };
    let finish = |mut state: S| while run.step(&mut state, &work) {};
    let mut state = S::default();
    if run.step(&mut state, &work) && run.end.load(SeqCst) > 1 {
        let cores = *CORES.get_or_init(|| thread::available_parallelism().map_or(1, usize::from));
        thread::scope(|scope| {
            for _ in 1..cores.min(MOST_WORKERS).min(MEMORY / footprint.max(1)) {
                // If no thread can be started, the calling thread does all the work.
                let _ = thread::Builder::new().spawn_scoped(scope, || finish(S::default()));
            }
            finish(state);
        });
    }
    lock(&run.failure)
        .take()
        .map_or(Ok(()), |(_, error)| Err(error))
}

/// `work` on each of `items`, several at once. Each takes about `footprint` bytes meanwhile.
pub fn map<T: Sync, R: Send>(
    items: &[T],
    footprint: usize,
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    if let [only] = items {
        return vec![work(only)];
    }
    let results = Vec::from_iter(items.iter().map(|_| Mutex::new(None)));
    // Job 0 runs alone, so it gets no item.
    let jobs = items.len() as u64 + 1;
    let _ = run(jobs, footprint, |job, (): &mut ()| {
        if let Some(place) = (job.index as usize).checked_sub(1) {
            *lock(&results[place]) = Some(work(&items[place]));
        }
        Ok(())
    });
    let result = |place: Mutex<Option<R>>| lock(&place).take().expect("no job fails");
    results.into_iter().map(result).collect()
}
