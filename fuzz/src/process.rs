//! A solver process that stays alive from one script to the next.
//!
//! Each exchange ends with an `echo`, whose reply says that all the others have arrived. A process
//! that dies or falls silent is dropped, and the next exchange starts a new one.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

const END_MARK: &str = "end-of-exchange";

/// A command line and, once started, its process.
pub struct Process {
    words: Vec<String>,
    running: Option<Running>,
}

/// How an exchange ended.
pub enum Outcome {
    /// Everything that the solver printed.
    Replied(String),
    Died,
    Hung,
}

struct Running {
    child: Child,
    requests: Sender<String>,
    replies: Receiver<String>,
}

impl Process {
    pub fn new<'a>(words: impl IntoIterator<Item = &'a str>) -> Process {
        Process { words: words.into_iter().map(str::to_owned).collect(), running: None }
    }

    pub fn name(&self) -> String {
        self.words.join(" ")
    }

    /// Sends `commands` and waits up to `patience` for the replies.
    pub fn exchange(&mut self, commands: &str, patience: Duration) -> io::Result<Outcome> {
        let running = match self.running.take() {
            Some(running) => running,
            None => self.start().map_err(|e| {
                io::Error::new(e.kind(), format!("cannot run {}: {e}", self.name()))
            })?,
        };
        // If the process has gone, the reply channel says so.
        let _ = running.requests.send(format!("{commands}(echo \"{END_MARK}\")\n"));
        Ok(match running.replies.recv_timeout(patience) {
            Ok(text) => {
                self.running = Some(running);
                Outcome::Replied(text)
            }
            Err(RecvTimeoutError::Timeout) => Outcome::Hung,
            Err(RecvTimeoutError::Disconnected) => Outcome::Died,
        })
    }

    /// Ends the process. The next exchange starts a new one.
    pub fn stop(&mut self) {
        self.running = None;
    }

    fn start(&self) -> io::Result<Running> {
        let (program, arguments) = self.words.split_first().ok_or(io::ErrorKind::InvalidInput)?;
        let mut command = Command::new(program);
        let mut child = command
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()?;
        let (mut input, output) =
            child.stdin.take().zip(child.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
        let (requests, to_write) = mpsc::channel::<String>();
        let (finished, replies) = mpsc::channel();
        thread::spawn(move || {
            to_write.iter().try_for_each(|text| input.write_all(text.as_bytes()))
        });
        thread::spawn(move || {
            let mut text = String::new();
            for line in BufReader::new(output).lines().map_while(Result::ok) {
                if line.trim_matches('"') != END_MARK {
                    text += &line;
                    text.push('\n');
                } else if finished.send(std::mem::take(&mut text)).is_err() {
                    return;
                }
            }
        });
        Ok(Running { child, requests, replies })
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
