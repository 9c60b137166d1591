//! Tasks that are done side by side and taken back in order.
//!
//! The thread that gives them also reads and writes for all, and works in the time that is left. So there is one
//! helper fewer than there are cores, and while tasks keep coming nobody sleeps.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};

/// The tasks that are left for each helper while the giver works on one of its own.
const RESERVE: usize = 2;

pub struct Crew<T> {
    shared: Arc<Shared<T>>,
    most_helpers: usize,
    /// Where each task that was given will come back, the oldest first.
    given: VecDeque<mpsc::Receiver<T>>,
}

struct Shared<T> {
    work: Box<dyn Fn(&mut T) + Send + Sync>,
    queue: Mutex<Queue<T>>,
}

struct Queue<T> {
    waiting: VecDeque<(T, mpsc::SyncSender<T>)>,
    helpers: usize,
}

impl<T: Send + 'static> Crew<T> {
    pub fn new(threads: usize, work: impl Fn(&mut T) + Send + Sync + 'static) -> Self {
        let queue = Mutex::new(Queue { waiting: VecDeque::new(), helpers: 0 });
        let shared = Arc::new(Shared { work: Box::new(work), queue });
        Self { shared, most_helpers: threads.saturating_sub(1), given: VecDeque::new() }
    }

    /// Does the task at once, while it is in this core's cache, if the helpers have enough.
    pub fn give(&mut self, task: T) {
        let ((done, result), mut queue) = (mpsc::sync_channel(1), self.shared.queue());
        self.given.push_back(result);
        if queue.waiting.len() >= RESERVE * self.most_helpers {
            drop(queue);
            return self.shared.carry_out((task, done));
        }
        queue.waiting.push_back((task, done));
        if queue.helpers < self.most_helpers {
            queue.helpers += 1;
            let shared = self.shared.clone();
            rayon::spawn(move || shared.help());
        }
    }

    /// The oldest task, if it is done.
    pub fn take_if_done(&mut self) -> Option<T> {
        let task = self.given.front()?.try_recv().ok()?;
        self.given.pop_front();
        Some(task)
    }

    /// The oldest task, once it is done; none if all are taken.
    pub fn take(&mut self) -> Option<T> {
        loop {
            if let Some(task) = self.take_if_done() {
                return Some(task);
            }
            let waiting = self.shared.queue().waiting.pop_front();
            match waiting {
                Some(task) => self.shared.carry_out(task),
                None => {
                    return Some(
                        self.given.pop_front()?.recv().expect("a helper that panics ends the process"),
                    );
                }
            }
        }
    }
}

impl<T> Shared<T> {
    fn queue(&self) -> MutexGuard<'_, Queue<T>> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn carry_out(&self, (mut task, done): (T, mpsc::SyncSender<T>)) {
        (self.work)(&mut task);
        // Nobody listens if the run has ended with an error.
        let _ = done.send(task);
    }

    fn help(&self) {
        loop {
            let mut queue = self.queue();
            let Some(task) = queue.waiting.pop_front() else { return queue.helpers -= 1 };
            drop(queue);
            self.carry_out(task);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_task_is_done_once_and_comes_back_in_order() {
        for threads in [1, 2, 5] {
            let mut crew = Crew::new(threads, |(number, squares): &mut (u64, Vec<u64>)| {
                (0..*number % 7).for_each(|_| std::thread::yield_now());
                squares.push(*number * *number);
            });
            let mut taken = Vec::new();
            for number in 0..500 {
                crew.give((number, Vec::new()));
                taken.extend(if number % 50 == 0 { crew.take() } else { crew.take_if_done() });
            }
            taken.extend(std::iter::from_fn(|| crew.take()));
            assert!(
                taken.into_iter().eq((0..500).map(|number| (number, vec![number * number]))),
                "{threads}"
            );
        }
    }
}
