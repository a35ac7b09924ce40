//! The textbook machines, one file each.

mod abstract_machine;
mod abstract_values;
mod cek;
mod cesk;
mod cesk_star;
mod ck;
mod driver;
mod environment;
mod film;
mod graph;
mod holders;
mod lazy_cesk;
mod lowering;
mod machine;
mod mistakes;
mod notation;
pub(crate) mod picture;
mod printer;
mod scanner;
mod shown;
mod start;
mod stepper;
mod store_picture;
mod term;
mod transcript;
mod twin;
mod view;
mod world;

use self::abstract_values::Addr;
pub(crate) use self::driver::LONGEST_FILM;
use self::driver::{drive, run_on};
pub(crate) use self::film::{Film, Moment, Reel};
pub(crate) use self::lowering::{load, load_on_simplest};
pub(crate) use self::machine::{Machine, Mistake};
pub(crate) use self::stepper::End;
pub(crate) use self::transcript::Transcript;
use self::twin::Twin;
pub(crate) use self::twin::{Stored, values_copied};
use self::world::{Control, Frame, Run};
use crate::cek::{Options, Outcome};
use crate::env::erased::Kind;
use crate::env::{Env, ListEnv, Representation};
use crate::error::Result;
use crate::meter::{Counted, Sizes};
use crate::runtime::{FaultKind, Value};
use crate::syntax::{Resolved, Span};

/// Runs a program that [`load`] gave for `machine`, and writes its value. With `census` it counts.
pub(crate) fn run<R: Representation>(
    machine: Machine,
    program: &Resolved,
    options: &Options,
    census: bool,
) -> Result<Outcome> {
    type Of<R, V> = <R as Representation>::Env<V>;
    let closure = size_of::<world::Closure<Of<R, Value>>>();
    let (closure, frame) = match machine {
        Machine::Ck | Machine::Cek | Machine::Cesk => (closure, size_of::<Frame<Of<R, Value>>>()),
        Machine::LazyCesk => (closure, size_of::<lazy_cesk::Kont<Of<R, Value>>>()),
        Machine::CeskStar => (size_of::<cesk_star::Stored<Of<R, Value>>>(), 0),
        Machine::Abstract => (0, size_of::<(abstract_machine::Code, Of<R, Addr>)>()),
    };
    let (sizes, kinds) =
        (Sizes { closure, frame }, (Kind::of::<R::Env<Stored>>(), Kind::of::<R::Env<Addr>>()));
    run_on_kinds(machine, program, options, census, sizes, kinds)
}

/// Not generic, so that it is compiled once for all representations.
fn run_on_kinds(
    machine: Machine,
    program: &Resolved,
    options: &Options,
    census: bool,
    sizes: Sizes,
    (concrete, abstracted): (Kind<Stored>, Kind<Addr>),
) -> Result<Outcome> {
    if machine != Machine::Abstract {
        Twin::choose(false, Some(concrete));
        return run_concrete((machine, None), program, options, census, sizes);
    }
    Counted::choose(abstracted);
    run_on(program, options, machine, census, &|term, _, runtime, pacing| {
        let mut analysis = abstract_machine::Analysis::<Counted<Addr>>::new(term, runtime);
        analysis.point_bytes = sizes.frame;
        drive(&mut analysis, pacing)?;
        analysis.store.write_answer()
    })
}

fn run_concrete(
    rules: (Machine, Option<Mistake>),
    program: &Resolved,
    options: &Options,
    census: bool,
    sizes: Sizes,
) -> Result<Outcome> {
    run_on(program, options, rules.0, census, &|term, constants, runtime, pacing| {
        start::with_machine(rules, program, term, constants, runtime, Some(sizes), |view| {
            let value = drive(view, pacing)?;
            let Some(function) = notation::function(program, view, value) else { return Ok(value) };
            let written = view.runtime().stdout.write(format!("{function}\n").as_bytes());
            written
                .map(|()| Value::UNSPECIFIED)
                .map_err(|cause| Some((FaultKind::Output(cause).into(), Span::default())))
        })
    })
}

/// Runs a CEK machine that has `mistake`, and writes its value. `program` must not restrict.
pub(crate) fn run_mistaken(mistake: Mistake, program: &Resolved, options: &Options) -> Result<Outcome> {
    let sizes = Sizes { closure: size_of::<mistakes::Procedure>(), frame: size_of::<Frame<Twin>>() };
    run_concrete((Machine::Cek, Some(mistake)), program, options, false, sizes)
}

/// For the study that times substitution against environments.
pub(crate) fn time_ck(program: &Resolved, options: &Options) -> Result<Outcome> {
    run_concrete((Machine::Ck, None), program, options, false, Sizes::default())
}

/// The other side of that study, with no counting in its way.
pub(crate) fn time_cek(program: &Resolved, options: &Options) -> Result<Outcome> {
    run_on(program, options, Machine::Cek, false, &|term, constants, runtime, pacing| {
        let start = Control::Term(term, ListEnv::empty());
        drive(&mut Run::<cek::Cek<_>>::new(start, runtime, constants), pacing)
    })
}
