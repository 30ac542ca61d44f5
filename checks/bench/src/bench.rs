//! A folder on tmpfs, in which command lines are run and timed.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::{Result, Runner, race, seconds};

pub type Clock = fn(&Bench, &str) -> Result<f64>;

pub struct Bench(TempDir);

impl Bench {
    pub fn new() -> Result<Self> {
        Ok(Self(tempfile::tempdir_in(
            std::env::var_os("BENCH_DIR").unwrap_or("/dev/shm".into()),
        )?))
    }

    pub fn command(&self, line: &str) -> Result<Command> {
        let regrow = std::env::var("REGROW")
            .map_err(|_| "REGROW must name the binary; use checks/bench/run")?;
        let mut words = line
            .split(' ')
            .map(|word| if word == "regrow" { &regrow } else { word });
        let mut command = Command::new(words.next().ok_or("no command")?);
        command
            .args(words)
            .current_dir(self.0.path())
            .stdin(Stdio::null());
        Ok(command)
    }

    pub fn time(&self, line: &str) -> Result<f64> {
        let mut command = self.command(line)?;
        let mut output = None;
        let time = seconds(|| output = Some(command.output()));
        let output = output
            .ok_or("not run")?
            .map_err(|error| format!("{line}: {error}"))?;
        if output.status.success() {
            Ok(time)
        } else {
            Err(format!("{line}: {}", String::from_utf8_lossy(&output.stderr)).into())
        }
    }

    /// The files in `folder`, by name.
    pub fn files(&self, folder: &str) -> Result<Vec<String>> {
        let entries = fs::read_dir(self.0.path().join(folder))?;
        let mut names = entries
            .map(|entry| Ok(format!("{folder}/{}", entry?.file_name().display())))
            .collect::<Result<Vec<_>>>()?;
        names.sort_by_key(|name| (name.len(), name.clone()));
        Ok(names)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> Result {
        let path = self.path(name);
        fs::create_dir_all(path.parent().ok_or("no folder")?)?;
        Ok(fs::write(path, bytes)?)
    }

    /// The processor seconds of `line`, with those of its children.
    pub fn processor_time(&self, line: &str) -> Result<f64> {
        self.time(&format!("/usr/bin/time -f %U,%S -o used {line}"))?;
        let used = fs::read_to_string(self.path("used"))?;
        (used.trim().split(',').map(|part| Ok(part.parse::<f64>()?))).sum()
    }

    /// The string that `line`, with `--json`, gives for `field`.
    pub fn field(&self, line: &str, field: &str) -> Result<String> {
        let json = String::from_utf8(self.command(&format!("{line} --json"))?.output()?.stdout)?;
        let value = json.split('"').skip_while(|text| *text != field).nth(2);
        Ok(value.ok_or_else(|| format!("{line}: no {field}"))?.into())
    }

    /// Times each line, which writes to the folder "out". If it names a file, out/x must equal that.
    pub fn race(&self, rounds: usize, lines: &[(String, Option<&str>)]) -> Result<Vec<f64>> {
        self.race_by(Self::time, rounds, lines)
    }

    /// As [`Bench::race`], by this `clock`.
    pub fn race_by(
        &self,
        clock: Clock,
        rounds: usize,
        lines: &[(String, Option<&str>)],
    ) -> Result<Vec<f64>> {
        let runners = lines.iter().map(|(line, expected)| -> Runner<'_> {
            Box::new(move || {
                self.time("mkdir out")?;
                let time = clock(self, line)?;
                expected.iter().try_for_each(|expected| {
                    self.time(&format!("cmp out/x {expected}")).map(drop)
                })?;
                self.time("rm -r out")?;
                Ok(time)
            })
        });
        race(rounds, &mut runners.collect::<Vec<_>>())
    }
}
