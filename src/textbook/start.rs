//! Sets up any concrete machine. Each is compiled once, for all representations and for the stepper.

use super::cesk_star::{CeskStar, Focus};
use super::machine::{Machine, Mistake};
use super::mistakes::{Mistaken, Registers};
use super::term::Term;
use super::twin::Twin;
use super::view::{Parts, View};
use super::world::{Control, Numbers, Run};
use super::{cek, cesk, ck, lazy_cesk};
use crate::env::Env;
use crate::meter::Sizes;
use crate::runtime::{Runtime, Value};
use crate::syntax::Resolved;

/// Gives `work` the machine at the start of `term`. A run that is counted has `sizes`, and one that is shown has none.
pub(super) fn with_machine<T>(
    (machine, mistake): (Machine, Option<Mistake>),
    program: &Resolved,
    term: &Term,
    constants: &[Value],
    runtime: &mut Runtime,
    sizes: Option<Sizes>,
    work: impl FnOnce(&mut dyn View) -> T,
) -> T {
    fn boxed<'r, R: Parts + 'r>(mut run: Run<'r, R>, sizes: Option<Sizes>) -> Box<dyn View + 'r> {
        match sizes {
            Some(sizes) => run.0.world.sizes = sizes,
            None => run.0.world.numbers = Some(Numbers::default()),
        }
        Box::new(run)
    }

    let start = || Control::Term(term, Twin::empty());
    work(&mut *match (machine, mistake) {
        (_, Some(mistake)) => boxed(
            Run::<Mistaken>::new(Registers::new(mistake, &program.names, term), runtime, constants),
            sizes,
        ),
        (Machine::Ck, _) => boxed(Run::<ck::Ck>::new(term.clone(), runtime, constants), sizes),
        (Machine::Cek, _) => boxed(Run::<cek::Cek<_>>::new(start(), runtime, constants), sizes),
        (Machine::Cesk, _) => boxed(Run::<cesk::Cesk<_>>::new(start(), runtime, constants), sizes),
        (Machine::LazyCesk, _) => {
            boxed(Run::<lazy_cesk::LazyCesk<_>>::new(start(), runtime, constants), sizes)
        }
        (Machine::CeskStar, _) => {
            boxed(Run::<CeskStar<_>>::new(Focus(start(), None), runtime, constants), sizes)
        }
        (Machine::Abstract, _) => unreachable!("the abstract machine is not concrete"),
    })
}
