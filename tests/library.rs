//! The library, as another crate uses it.

use alphac::{Engine, Error, Language, Limit, Options, Program, Source};
use std::io::{self, ErrorKind, Read, Write};

const ENGINES: [Engine; 3] = [Engine::Interpreter, Engine::Jit, Engine::Auto];

fn program(language: &str, code: &str) -> Program {
    Program::parse(Source::new("code", code).unwrap(), Language::from_name(language).unwrap())
        .unwrap()
}

#[test]
fn the_status_and_the_state_come_back() {
    let mut options = Options::default();
    options.show_state = true;
    for engine in ENGINES {
        let outcome = program("alphacode", "get a exit 7")
            .run(engine, &options, &b"x\n"[..], io::sink())
            .unwrap();
        assert_eq!((outcome.status, outcome.state), (7, Some(b"a = \"x\"\n".to_vec())));
    }
}

#[test]
fn faults_and_limits_are_values_that_follow_the_output() {
    let mut options = Options::default();
    options.max_memory = 1000;
    for engine in ENGINES {
        let mut output = Vec::new();
        let Err(Error::Fault(fault)) =
            program("alphaton", "AP\n D").run(engine, &options, io::empty(), &mut output)
        else {
            panic!()
        };
        assert_eq!(
            (fault.line(), fault.column(), fault.message(), &output[..]),
            (2, 2, "division by zero", &b"a"[..])
        );
        let limited = program("alphaton", "c").run(engine, &options, &b"1000"[..], io::sink());
        assert!(matches!(limited, Err(Error::Limit(Limit::Memory(1000)))));
    }
}

/// Is interrupted at every other call, and moves one byte at the others.
struct Reluctant<T>(T, bool);

impl<T> Reluctant<T> {
    fn attempt(&mut self) -> io::Result<&mut T> {
        self.1 = !self.1;
        if self.1 { Err(ErrorKind::Interrupted.into()) } else { Ok(&mut self.0) }
    }
}

impl<T: Read> Read for Reluctant<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.attempt()?.read(&mut buffer[..1])
    }
}

impl<T: Write> Write for Reluctant<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt()?.write(&bytes[..1])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt()?.flush()
    }
}

#[test]
fn interrupted_and_short_transfers_lose_nothing() {
    for engine in ENGINES {
        let input = Reluctant("één\r\ntwee".as_bytes(), false);
        let mut output = Reluctant(Vec::new(), false);
        program("alphacode", "get a get b print b print a")
            .run(engine, &Options::default(), input, &mut output)
            .unwrap();
        assert_eq!(output.0, "tweeéén".as_bytes());
    }
}

#[test]
fn a_failure_or_a_panic_of_a_stream_reaches_the_caller() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            panic!("the reader broke")
        }
    }
    for engine in ENGINES {
        let too_small = program("alphacode", "print 'abc'").run(
            engine,
            &Options::default(),
            io::empty(),
            &mut [0; 2][..],
        );
        assert!(matches!(too_small, Err(Error::Io(error)) if error.kind() == ErrorKind::WriteZero));
        let panic = std::panic::catch_unwind(|| {
            program("alphacode", "get a").run(engine, &Options::default(), Broken, io::sink())
        });
        assert_eq!(panic.unwrap_err().downcast_ref(), Some(&"the reader broke"));
    }
}

#[test]
fn runs_on_several_threads_do_not_touch_each_other() {
    let shared = program("alphaton", "rp RA L I O sRML SC Rp");
    let run = |seed: u64, engine| {
        let mut options = Options::default();
        let mut output = Vec::new();
        options.seed = Some(seed);
        shared
            .run(engine, &options, format!("0 999999999 {}", 2000 + seed).as_bytes(), &mut output)
            .unwrap();
        output
    };
    let together = std::thread::scope(|scope| {
        let threads: Vec<_> =
            (0..8).map(|seed| scope.spawn(move || run(seed, Engine::Jit))).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect::<Vec<_>>()
    });
    assert!(together == (0..8).map(|seed| run(seed, Engine::Interpreter)).collect::<Vec<_>>());
    assert_ne!(together[0][..8], together[1][..8]);
}
