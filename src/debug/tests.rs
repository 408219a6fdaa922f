//! Going back: that it is exact, and what it costs.

use super::checkpoints::{INTERVAL, MOST};
use super::{Debugger, Mailbox, Recording, Undone};
use crate::testing::case::{Case, case};
use crate::testing::for_all;
use crate::{Engine, Language, Limit, Options, Program, Source};
use std::mem;

/// All that can be seen of the present state.
fn state(debugger: &mut Debugger<Mailbox>) -> (String, Option<usize>, u64, usize) {
    debugger.write_state().unwrap();
    let shown = String::from_utf8_lossy(&mem::take(&mut debugger.world().state)).into();
    (shown, debugger.next(), debugger.output_length(), debugger.context.memory_used())
}

/// Takes `count` steps or ends the run. The input comes in crumbs, so many steps are undone.
fn advance(debugger: &mut Debugger<Mailbox>, count: u64, input: &mut &[u8], output: &mut Vec<u8>) {
    let goal = debugger.steps().saturating_add(count);
    while debugger.steps() < goal && debugger.next().is_some() && debugger.stop().is_none() {
        let advanced = debugger.advance(goal - debugger.steps());
        let mut world = debugger.world();
        if let Err(Undone) = advanced {
            world.has_input_ended = input.is_empty();
            world.input.extend(input.split_off(..input.len().min(3)).unwrap());
        }
        world.pause = None;
        output.append(&mut world.output);
    }
}

/// Walks to and fro by `moves`, and then holds the rest of the run to the plain interpreter's.
fn walk(case: &Case, interval: usize, moves: &[(u64, u64)]) {
    let program = case.program();
    let recording = &mut Recording::new(Mailbox::default());
    let debugger = &mut Debugger::new(&program, &case.options, recording).unwrap();
    debugger.checkpoints.interval = interval;
    let input = &mut &case.sample.input[..];
    let mut output = Vec::new();

    let mut first_seen = vec![state(debugger)];
    for &(forwards, backwards) in moves {
        for _ in 0..forwards {
            advance(debugger, 1, input, &mut output);
            if debugger.stop().is_none() {
                let now = state(debugger);
                match first_seen.get(debugger.steps() as usize) {
                    Some(first) => assert_eq!(&now, first),
                    None => first_seen.push(now),
                }
            }
        }
        let steps = debugger.steps().saturating_sub(backwards);
        debugger.back(backwards);
        assert_eq!(debugger.steps(), steps);
        assert_eq!(state(debugger), first_seen[steps as usize]);
    }

    debugger.checkpoints.interval = INTERVAL;
    advance(debugger, u64::MAX, input, &mut output);
    let plain = case.run(Engine::Interpreter, &debugger.options);
    let status = debugger.stop().map_or(debugger.machine.exit_status(), |stop| stop.status());
    // Input in other pieces takes other room.
    let memory = Limit::Memory(case.options.max_memory);
    let is_out_of_memory =
        debugger.stop().is_some_and(|stop| stop.message("").contains(&memory.to_string()));
    if !plain.met(memory) && !is_out_of_memory {
        assert_eq!((i32::from(status), output), (plain.status, plain.output));
        assert!(plain.remarks.ends_with(&state(debugger).0), "{}", plain.remarks);
        assert_eq!(debugger.profile.steps(), debugger.steps());
    }
}

#[test]
fn going_back_restores_the_exact_state_in_every_language() {
    for language in Language::all() {
        for_all(
            60,
            |choices| {
                let interval = choices.pick(&[1, 2, 7, 50]);
                let moves: Vec<_> = (0..12)
                    .map(|_| (choices.pick(&[1, 9, 60, 200]), choices.pick(&[0, 1, 2, 13, 150])))
                    .collect();
                // Every step prints the state, which is slow for a tape of long numbers.
                let mut case = case(language, choices);
                case.options.max_memory = 1 << 10;
                (case, interval, moves)
            },
            |(case, interval, moves)| walk(&case, interval, &moves),
        );
    }
}

fn debugging(language: &str, code: &str, work: impl FnOnce(&mut Debugger<Mailbox>)) {
    let source = Source::new("test", code).unwrap();
    let program = Program::parse(source, Language::from_name(language).unwrap()).unwrap();
    let recording = &mut Recording::new(Mailbox::default());
    work(&mut Debugger::new(&program, &Options::default(), recording).unwrap());
}

#[test]
fn going_back_replays_as_few_steps_after_a_long_run_as_after_a_short_one() {
    let interval = INTERVAL as u64;
    for length in [100_000, 1_000_000, 10_000_000] {
        debugging("alphacode", "let i 0 :l more i goto l", |debugger| {
            for distance in [1, 10, 5000, 90_000] {
                debugger.advance(length - debugger.steps()).unwrap();
                assert!(debugger.checkpoints.len() <= MOST);
                let replayed = debugger.seek(length - distance);
                assert!(replayed <= interval + distance, "{replayed} for {distance} of {length}");
                assert_eq!(debugger.inspect("i").unwrap(), ((length - distance) / 2).to_string());
            }

            // Nor does a long way back in short hops get dearer as it goes.
            debugger.advance(length - debugger.steps()).unwrap();
            let hops = (1..=100).map(|hop| debugger.seek(length - 1000 * hop));
            assert!(hops.sum::<u64>() <= 100 * interval);
        });
    }
}

#[test]
fn slow_steps_on_a_huge_integer_bring_checkpoints_closer() {
    // Squares 3 twenty times, and then counts up from there, with a copy each time.
    debugging("alphaton", &format!("AAA{}OsAC", "sM".repeat(20)), |debugger| {
        debugger.advance(3000).unwrap();
        let replayed = debugger.seek(2999);
        assert!(replayed < 100, "{replayed}");
    });
}
