//! One of several programs of a user's. If it fails, it is named and the others go on.

use std::time::Duration;

use super::Subject;
use crate::error::Result;
use crate::measure::sampler::Sampler;
use crate::results::Results;
use crate::text::clean;

pub(super) struct Optional {
    pub name: String,
    pub subject: Result<Box<dyn Subject>>,
}

impl Optional {
    fn attempt(&mut self, work: impl FnOnce(&mut dyn Subject) -> Result<()>) -> Result<()> {
        if let Ok(subject) = &mut self.subject
            && let Err(error) = work(&mut **subject)
        {
            self.subject = Err(error);
        }
        Ok(())
    }
}

impl Subject for Optional {
    fn title(&self) -> &str {
        &self.name
    }

    fn prepare(&mut self, sampler: &mut Sampler) -> Result<()> {
        self.attempt(|subject| subject.prepare(sampler))
    }

    fn round(&mut self, sampler: &mut Sampler, least: Duration) -> Result<()> {
        self.attempt(|subject| subject.round(sampler, least))
    }

    fn finish(self: Box<Self>, sampler: &mut Sampler, results: &mut Results) -> Result<()> {
        if let Err(error) = self.subject.and_then(|subject| subject.finish(sampler, results))
            && !results.run.skipped.contains(&self.name)
        {
            let (error, name) = (error.to_string(), clean(&self.name));
            sampler
                .say(&format!("skipped {name}: {}", error.trim_start_matches(&format!("{}: ", self.name))));
            results.run.skipped.push(self.name);
        }
        Ok(())
    }
}
