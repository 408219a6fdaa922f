//! Compiling while a program runs: a queue of orders, which the other cores work through.

use super::parallel::spawn;
use alphac_runtime::Stop;
use std::cell::OnceCell;
use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

/// Something for the run's own core to do while it waits for the compiler.
pub trait Pastime {
    fn has_work(&self) -> bool;

    /// Works until the wait `is_over`, or there is no more to do. An error ends the run.
    fn work_until(&mut self, is_over: &dyn Fn() -> bool) -> Result<(), Stop>;
}

/// The pastime of a run that has none, and so helps to compile.
pub struct Idleness;

impl Pastime for Idleness {
    fn has_work(&self) -> bool {
        false
    }

    fn work_until(&mut self, _: &dyn Fn() -> bool) -> Result<(), Stop> {
        Ok(())
    }
}

/// The receipt for a piece of work.
pub struct Order<T> {
    number: u64,
    /// Roughly how long the work takes.
    estimate: Duration,
    receiver: Receiver<T>,
    result: OnceCell<T>,
}

impl<T> Order<T> {
    pub fn is_ready(&self) -> bool {
        let receive = || self.receiver.try_recv().is_ok_and(|done| self.result.set(done).is_ok());
        self.result.get().is_some() || receive()
    }
}

#[derive(Default)]
struct Queue<'scope> {
    waiting: VecDeque<(u64, Box<dyn FnOnce() + Send + 'scope>)>,
    workers: usize,
}

fn lock<'a, 'scope>(queue: &'a Mutex<Queue<'scope>>) -> MutexGuard<'a, Queue<'scope>> {
    queue.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Workshop<'scope, 'env> {
    scope: &'scope Scope<'scope, 'env>,
    queue: Arc<Mutex<Queue<'scope>>>,
    /// Asking for this takes longer than compiling a small function.
    other_cores: OnceCell<usize>,
    orders: u64,
    /// Each piece of work holds a copy until it is done.
    unfinished: Arc<()>,
    /// How long the run has waited for work, and how long a pastime has had.
    pub waited: Duration,
    passed: Duration,
}

impl<'scope, 'env> Workshop<'scope, 'env> {
    pub fn new(scope: &'scope Scope<'scope, 'env>) -> Self {
        Workshop {
            scope,
            queue: Arc::default(),
            other_cores: OnceCell::new(),
            orders: 0,
            unfinished: Arc::default(),
            waited: Duration::ZERO,
            passed: Duration::ZERO,
        }
    }

    fn other_cores(&self) -> usize {
        *self.other_cores.get_or_init(|| thread::available_parallelism().map_or(0, |n| n.get() - 1))
    }

    fn unfinished(&self) -> usize {
        Arc::strong_count(&self.unfinished) - 1
    }

    /// Whether it takes more orders to keep busy every core that `pastime` leaves.
    pub fn has_room(&self, pastime: &dyn Pastime) -> bool {
        let each = if pastime.has_work() { 1 } else { 4 };
        self.unfinished() < each * self.other_cores()
    }

    /// Puts `work` in the queue. Nothing starts on it before [`Self::staff`] or [`Self::wait_for`].
    pub fn order<T: Send + 'scope>(
        &mut self,
        estimate: Duration,
        work: impl FnOnce() -> T + Send + 'scope,
    ) -> Order<T> {
        let (sender, receiver) = sync_channel(1);
        let token = self.unfinished.clone();
        let work = move || {
            let result = work();
            drop(token);
            // Nobody may want it any more.
            let _ = sender.send(result);
        };
        self.orders += 1;
        lock(&self.queue).waiting.push_back((self.orders, Box::new(work)));
        Order { number: self.orders, estimate, receiver, result: OnceCell::new() }
    }

    /// Starts a worker for each unfinished order, as far as there are cores and the system allows.
    pub fn staff(&self) {
        while lock(&self.queue).workers < self.unfinished().min(self.other_cores()) {
            let queue = self.queue.clone();
            let work = move || loop {
                let mut queue = lock(&queue);
                let Some((_, work)) = queue.waiting.pop_front() else { return queue.workers -= 1 };
                drop(queue);
                work();
            };
            lock(&self.queue).workers += 1;
            if spawn(self.scope, work).is_none() {
                return lock(&self.queue).workers -= 1;
            }
        }
    }

    /// The result of `order`, which the run cannot go on without.
    pub fn wait_for<T>(&mut self, order: Order<T>, pastime: &mut dyn Pastime) -> Result<T, Stop> {
        // It goes to the front of the queue.
        let mut queue = lock(&self.queue);
        if let Some(place) = queue.waiting.iter().position(|&(number, _)| number == order.number) {
            queue.waiting.make_contiguous()[..=place].rotate_right(1);
        }
        drop(queue);
        if pastime.has_work() || self.unfinished() > 1 {
            self.staff();
        }

        // The pastime runs while a worker has the order, unless other orders need this core. Where
        // no worker comes, it has a turn first instead, and so gets as long as the compiler does.
        let mut start = Instant::now();
        let mut outcome = Ok(());
        let is_crowded = || lock(&self.queue).workers > 0 && self.unfinished() > self.other_cores();
        if pastime.has_work() && !order.is_ready() && !is_crowded() {
            let owed = (self.waited + order.estimate).saturating_sub(self.passed);
            let is_waiting =
                || lock(&self.queue).waiting.front().is_some_and(|first| first.0 == order.number);
            outcome =
                pastime.work_until(&|| order.is_ready() || start.elapsed() >= owed && is_waiting());
            let was_turn = is_waiting();
            self.passed += start.elapsed();
            if was_turn {
                start = Instant::now();
            }
        }

        // Then this core compiles too.
        while outcome.is_ok() && !order.is_ready() {
            let next = lock(&self.queue).waiting.pop_front();
            match next {
                Some((_, work)) => work(),
                None => _ = order.result.set(order.receiver.recv().expect("a worker has panicked")),
            }
        }
        self.waited += start.elapsed();
        outcome.map(|()| order.result.into_inner().expect("it is ready"))
    }
}

impl Drop for Workshop<'_, '_> {
    /// Leaves each worker only the order that it has in hand.
    fn drop(&mut self) {
        lock(&self.queue).waiting.clear();
    }
}
