//! The textbook machines, one file each.

mod abstract_machine;
mod abstract_values;
mod cek;
mod cesk;
mod cesk_star;
mod ck;
mod driver;
mod lazy_cesk;
mod lowering;
mod machine;
mod notation;
mod shown;
mod stepper;
mod term;
mod world;

use self::abstract_values::Addr;
use self::driver::{drive, run_on};
pub(crate) use self::lowering::load;
pub(crate) use self::machine::Machine;
pub(crate) use self::stepper::step;
use self::world::{Control, Frame, Run};
use crate::cek::{Options, Outcome};
use crate::env::erased::Kind;
use crate::env::{Env, ListEnv, Representation};
use crate::error::Result;
use crate::meter::{AsCounted, Counted, Sizes};
use crate::runtime::Value;
use crate::syntax::Resolved;

/// Runs a program that [`load`] gave for `machine`, and writes its value. With `census` it counts.
pub(crate) fn run<R: Representation>(
    machine: Machine,
    program: &Resolved,
    options: &Options,
    census: bool,
) -> Result<Outcome> {
    type Of<R, V> = AsCounted<<R as Representation>::Env<V>>;
    let closure = size_of::<world::Closure<Of<R, Value>>>();
    let (closure, frame) = match machine {
        Machine::Ck | Machine::Cek | Machine::Cesk => (closure, size_of::<Frame<Of<R, Value>>>()),
        Machine::LazyCesk => (closure, size_of::<lazy_cesk::Kont<Of<R, Value>>>()),
        Machine::CeskStar => (size_of::<cesk_star::Stored<Of<R, Value>>>(), 0),
        Machine::Abstract => (0, size_of::<(abstract_machine::Code, Of<R, Addr>)>()),
    };
    match machine {
        Machine::Abstract => Counted::choose(Kind::of::<R::Env<Addr>>()),
        _ => Counted::choose(Kind::of::<R::Env<Value>>()),
    }
    run_chosen(machine, program, options, census, Sizes { closure, frame })
}

/// Each machine is compiled once, for all representations.
fn run_chosen(
    machine: Machine,
    program: &Resolved,
    options: &Options,
    census: bool,
    sizes: Sizes,
) -> Result<Outcome> {
    type E = Counted<Value>;
    run_on(program, options, machine, census, &|term, constants, runtime, pacing| {
        let start = || Control::of(term, E::empty());
        match machine {
            Machine::Ck => drive(&mut Run::<ck::Ck>::new(term.clone(), runtime, constants), pacing),
            Machine::Cek => {
                drive(&mut Run::<cek::Cek<E>>::new(start(), runtime, constants).sized(sizes), pacing)
            }
            Machine::Cesk => {
                drive(&mut Run::<cesk::Cesk<E>>::new(start(), runtime, constants).sized(sizes), pacing)
            }
            Machine::LazyCesk => drive(
                &mut Run::<lazy_cesk::LazyCesk<E>>::new(start(), runtime, constants).sized(sizes),
                pacing,
            ),
            Machine::CeskStar => {
                let start = cesk_star::Focus(start(), None);
                drive(&mut Run::<cesk_star::CeskStar<E>>::new(start, runtime, constants).sized(sizes), pacing)
            }
            Machine::Abstract => {
                let mut analysis = abstract_machine::Analysis::<Counted<Addr>>::new(term, runtime);
                analysis.point_bytes = sizes.frame;
                drive(&mut analysis, pacing)?;
                analysis.store.write_answer()
            }
        }
    })
}

/// For the study that times substitution against environments.
pub(crate) fn time_ck(program: &Resolved, options: &Options) -> Result<Outcome> {
    run_chosen(Machine::Ck, program, options, false, Sizes::default())
}

/// The other side of that study, with no counting in its way.
pub(crate) fn time_cek(program: &Resolved, options: &Options) -> Result<Outcome> {
    run_on(program, options, Machine::Cek, false, &|term, constants, runtime, pacing| {
        let start = Control::of(term, ListEnv::empty());
        drive(&mut Run::<cek::Cek<_>>::new(start, runtime, constants), pacing)
    })
}
