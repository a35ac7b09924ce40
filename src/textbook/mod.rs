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
mod stepper;
mod term;
mod world;

use self::driver::{drive, run_on};
pub(crate) use self::lowering::load;
pub(crate) use self::machine::Machine;
pub(crate) use self::stepper::step;
use self::world::{Control, Run};
use crate::cek::{Options, Outcome};
use crate::env::{Env, Representation};
use crate::error::Result;
use crate::meter::Metered;
use crate::runtime::Value;
use crate::syntax::Resolved;

/// Runs a program that [`load`] gave for `machine`, and writes its value. With `census` it counts.
pub(crate) fn run<R: Representation>(
    machine: Machine,
    program: &Resolved,
    options: &Options,
    census: bool,
) -> Result<Outcome> {
    type Counted<R, V> = Metered<<R as Representation>::Env<V>>;
    match machine {
        Machine::Ck => run_ck(program, options, census),
        Machine::Cek => run_cek::<Counted<R, Value>>(program, options, census),
        Machine::LazyCesk => run_lazy::<Counted<R, Value>>(program, options, census),
        Machine::Cesk => run_on(program, options, machine, census, |term, constants, runtime, pacing| {
            drive(
                &mut Run::<cesk::Cesk<Counted<R, Value>>>::new(
                    Control::of(term, Env::empty()),
                    runtime,
                    constants,
                ),
                pacing,
            )
        }),
        Machine::CeskStar => run_on(program, options, machine, census, |term, constants, runtime, pacing| {
            let start = cesk_star::Focus(Control::of(term, Env::empty()), None);
            drive(&mut Run::<cesk_star::CeskStar<Counted<R, Value>>>::new(start, runtime, constants), pacing)
        }),
        Machine::Abstract => run_on(program, options, machine, census, |term, _, runtime, pacing| {
            let mut analysis =
                abstract_machine::Analysis::<Counted<R, abstract_values::Addr>>::new(term, runtime);
            drive(&mut analysis, pacing)?;
            analysis.store.write_answer()
        }),
    }
}

pub(crate) fn run_ck(program: &Resolved, options: &Options, census: bool) -> Result<Outcome> {
    run_on(program, options, Machine::Ck, census, |term, constants, runtime, pacing| {
        drive(&mut Run::<ck::Ck>::new(term.clone(), runtime, constants), pacing)
    })
}

pub(crate) fn run_cek<E: Env<Value>>(program: &Resolved, options: &Options, census: bool) -> Result<Outcome> {
    run_on(program, options, Machine::Cek, census, |term, constants, runtime, pacing| {
        drive(&mut Run::<cek::Cek<E>>::new(Control::of(term, E::empty()), runtime, constants), pacing)
    })
}

fn run_lazy<E: Env<Value>>(program: &Resolved, options: &Options, census: bool) -> Result<Outcome> {
    run_on(program, options, Machine::LazyCesk, census, |term, constants, runtime, pacing| {
        drive(
            &mut Run::<lazy_cesk::LazyCesk<E>>::new(Control::of(term, E::empty()), runtime, constants),
            pacing,
        )
    })
}
