//! The page's requests. `src/engine/protocol.ts` describes each, and its answer.

use crate::program::{MAX_MEANINGS, Program};
use crate::run;
use alphac::playground::{self, Session, Syntax};
use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Request {
    Languages {},
    Decode {
        file: Vec<u8>,
    },
    Analyse {
        program: Program,
    },
    #[cfg(feature = "compiler")]
    List {
        program: Program,
        form: playground::Form,
        target: String,
    },
    #[cfg(feature = "compiler")]
    Build {
        program: Program,
        name: String,
        target: String,
        runtime: Vec<u8>,
    },
    Start {
        program: Program,
    },
    GiveInput {
        bytes: Vec<u8>,
        is_last: bool,
    },
    SetBreakpoints {
        places: Vec<String>,
    },
    Advance {
        steps: Option<u32>,
    },
    Back {},
    Profile {},
    State {},
}

#[derive(Serialize)]
struct Known {
    name: &'static str,
    plain: &'static str,
    extensions: &'static [&'static str],
}

pub fn answer(request: Request, session: &mut Option<Session>) -> Vec<u8> {
    match request {
        Request::Languages {} => {
            let known = |it: Syntax| Known {
                name: it.name(),
                plain: it.language().name(),
                extensions: it.extensions(),
            };
            json(&Syntax::all().map(known).collect::<Vec<_>>())
        }
        Request::Decode { file } => json(&playground::decode(&file)),
        Request::Analyse { program } => json(&program.analyse()),
        #[cfg(feature = "compiler")]
        Request::List { program, form, target } => json(&program.list(form, &target)),
        #[cfg(feature = "compiler")]
        Request::Build { program, name, target, runtime } => {
            json(&program.build(&name, &target, &runtime))
        }
        Request::Start { program } => {
            json(&program.start().map(|started| run::snapshot(session.insert(started))))
        }
        Request::GiveInput { bytes, is_last } => {
            started(session).give_input(&bytes);
            if is_last {
                started(session).end_input();
            }
            json(&())
        }
        Request::SetBreakpoints { places } => {
            let session = started(session);
            session.delete(None);
            let after_last = places.iter().filter(|place| session.add_breakpoint(place).is_err());
            json(&after_last.count())
        }
        Request::Advance { steps } => json(&run::advance(started(session), steps)),
        Request::Back {} => {
            started(session).back(1);
            json(&run::snapshot(started(session)))
        }
        Request::Profile {} => {
            let mut counts = started(session).profile();
            counts.truncate(MAX_MEANINGS);
            json(&counts)
        }
        Request::State {} => json(&started(session).state()),
    }
}

fn started(session: &mut Option<Session>) -> &mut Session {
    session.as_mut().expect("the page starts a run first")
}

fn json(answer: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(answer).expect("every answer has a form in JSON")
}
