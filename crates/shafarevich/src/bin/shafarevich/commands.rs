//! Each command: read its arguments, call the library, and describe the result.

use crate::arguments::{self, Arguments, Command, Format, Run, Setting};
use crate::interrupt::Interrupt;
use crate::output::{self, Document, Section, Value, Verdict, counted, rows};
use crate::progress::Progress;
use crate::{Exit, Failure, say, words};
use clap::CommandFactory;
use shafarevich::{
    CurveList, CurveQuery, Element, Field, Group, Options, Outcome, PrimeSet, Sieve, StopReason,
};
use std::io::{self, BufWriter, Write};
use std::sync::Arc;

/// A stopped run lists its curves only up to this many, so that it still ends promptly.
const MOST_CURVES_AFTER_A_STOP: u128 = 10_000;

struct Context {
    format: Format,
    progress: Arc<Progress>,
}

pub fn run(arguments: Arguments) -> Result<Exit, Failure> {
    let context =
        Context { format: arguments.format, progress: Progress::new(arguments.verbose, arguments.quiet) };
    let result = match &arguments.command {
        Command::Curves(arguments) => context.curves(arguments),
        Command::FromJ(arguments) => context.curves_from_j(arguments),
        Command::Sunit(arguments) => context.sunit(arguments),
        Command::Fields(arguments) => context.fields(arguments),
        Command::Primes(arguments) => context.primes(arguments),
        Command::Status { directory } => {
            let status = shafarevich::status(directory)?;
            print(|out| Ok(output::write_status(out, context.format, &status)?)).map(|()| Exit::Complete)
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "shafarevich", &mut script);
            print(|out| Ok(out.write_all(&script)?)).map(|()| Exit::Complete)
        }
        Command::Man => print(|out| Ok(manual(out)?)).map(|()| Exit::Complete),
    };
    context.progress.finish();
    result
}

/// Writes to standard output. A reader that has had enough is no failure.
fn print(write: impl FnOnce(&mut dyn Write) -> Result<(), Failure>) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let written = write(&mut out);
    match out.flush().map_err(Failure::from).and(written) {
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// One page, with the options of every command.
fn manual(out: &mut dyn Write) -> io::Result<()> {
    let mut command = Arguments::command().disable_help_subcommand(true);
    command.build();
    let page = clap_mangen::Man::new(command.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_description_section(out)?;
    for subcommand in command.get_subcommands() {
        let help = subcommand
            .clone()
            .term_width(72)
            .render_help()
            .to_string()
            .replace('\\', "\\e")
            .replace('-', "\\-");
        writeln!(out, ".SH {}\n.nf", subcommand.get_name().to_uppercase())?;
        help.lines().try_for_each(|line| writeln!(out, "\\&{line}"))?;
        writeln!(out, ".fi")?;
    }
    page.render_extra_section(out)?;
    page.render_version_section(out)
}

fn groups(names: &[String]) -> Result<Vec<Group>, Failure> {
    let mut groups: Vec<Group> = names.iter().map(|name| name.parse()).collect::<Result<_, _>>()?;
    groups.sort();
    groups.dedup();
    Ok(groups)
}

fn joined<T: ToString>(items: &[T], separator: &str) -> String {
    items.iter().map(T::to_string).collect::<Vec<_>>().join(separator)
}

impl Context {
    fn field(&self, base: &arguments::BaseField) -> Result<Field, Failure> {
        self.progress.start("ring of integers", 1, 0);
        let note =
            "note: the ring of integers needs the factors of a large discriminant, which may take very long";
        Ok(self.progress.note_if_slow(note, || base.field.parse())?)
    }

    fn prime_set(&self, setting: &Setting) -> Result<PrimeSet, Failure> {
        Ok(self.field(&setting.base)?.primes(&words::as_list(&setting.primes))?)
    }

    fn options(&self, run: &Run, interrupt: &Interrupt) -> Result<Options, Failure> {
        let mut options = Options::default();
        options.threads = run.threads;
        output::use_threads(run.threads)?;
        options.certify = run.certify;
        options.certify_limit = run.certify_limit.unwrap_or(options.certify_limit);
        options.run_dir = run.run_dir.clone();
        options.shard = run.shard.as_deref().map(str::parse).transpose()?;
        options.sieve = match run.sieve {
            arguments::Sieve::MultiPlace => Sieve::MultiPlace,
            arguments::Sieve::OnePlace => Sieve::OnePlace,
        };
        options.observer = Some(self.progress.observer());
        options.stop = Arc::clone(&interrupt.stop);
        options.time_limit = interrupt.hand_over();
        Ok(options)
    }

    /// Prints the document that `describe` makes of the list, with the verdict on it.
    fn conclude<T>(
        &self,
        outcome: Outcome<T>,
        describe: impl FnOnce(T, &mut Verdict) -> Result<Document, Failure>,
    ) -> Result<Exit, Failure> {
        self.progress.finish();
        let (list, mut verdict) = match outcome {
            Outcome::Complete(complete) => (
                complete.value,
                Verdict::Complete { assumes_grh: complete.assumes_grh, uncertified: complete.uncertified },
            ),
            Outcome::Incomplete(stopped) if stopped.reason == StopReason::ShardDone => {
                self.progress.note("note: this shard is done; once all are, the same command without --shard prints the result");
                return Ok(Exit::Complete);
            }
            Outcome::Incomplete(stopped) => {
                let reason = if stopped.reason == StopReason::TimeLimit {
                    "the time limit passed"
                } else {
                    "interrupted"
                };
                (
                    stopped.found,
                    Verdict::Incomplete {
                        reason: reason.into(),
                        unsolved: stopped.unsolved,
                        unsolved_count: stopped.unsolved_count,
                    },
                )
            }
        };
        let document = describe(list, &mut verdict)?;
        print(|out| output::write(out, self.format, document, &mut verdict))?;
        if verdict.is_as_asked() {
            return Ok(Exit::Complete);
        }
        say(&verdict);
        Ok(Exit::Stopped)
    }

    fn curves(&self, arguments: &arguments::Curves) -> Result<Exit, Failure> {
        let interrupt = Interrupt::install(arguments.run.time_limit)?;
        let (field, mut query) = (self.field(&arguments.base)?, CurveQuery::default());
        let (mut parameters, mut restrictions) = (Vec::new(), String::new());
        query.shortcuts = !arguments.no_shortcuts;
        query.conductor = arguments.conductor.as_deref().map(|text| field.conductor(text)).transpose()?;
        if let Some(conductor) = &query.conductor {
            restrictions += &format!(" and conductor {conductor}");
            parameters.push(("conductor", Value::text(conductor)));
        }
        if !arguments.two_division.is_empty() {
            query.two_division = groups(&arguments.two_division)?;
            restrictions += &format!(" and 2-division group {}", joined(&query.two_division, " or "));
            parameters
                .push(("two_division", Value::List(query.two_division.iter().map(Value::text).collect())));
        }
        if arguments.isogeny_classes
            && query.two_division.contains(&Group::Trivial) != query.two_division.contains(&Group::C2)
        {
            return Err(Failure::Usage(
                "--isogeny-classes needs both or neither of trivial and C2, which isogenies join".into(),
            ));
        }
        let primes = match &query.conductor {
            Some(conductor) if arguments.primes.is_empty() => conductor.primes().clone(),
            _ => field.primes(&words::as_list(&arguments.primes))?,
        };
        let outcome = shafarevich::curves(&primes, &query, &self.options(&arguments.run, &interrupt)?)?;
        self.conclude(outcome, |list, verdict| {
            let mut document = self.curve_document("curves", &list, arguments.j_only, verdict, &restrictions);
            document.parameters = parameters;
            if arguments.isogeny_classes && verdict.is_complete() {
                match list.isogeny_classes() {
                    Ok(classes) => output::add_isogeny_classes(&mut document, classes),
                    Err(error) => {
                        verdict.cut_short(error)?;
                        document.sections.truncate(1);
                    }
                }
            }
            Ok(document)
        })
    }

    fn curves_from_j(&self, arguments: &arguments::FromJ) -> Result<Exit, Failure> {
        let interrupt = Interrupt::install(arguments.run.time_limit)?;
        let primes = self.prime_set(&arguments.setting)?;
        let j = primes.field().element(&arguments.j)?;
        let outcome = shafarevich::curves_from_j(&primes, &j, &self.options(&arguments.run, &interrupt)?)?;
        self.conclude(outcome, |list, verdict| {
            let document =
                self.curve_document("from-j", &list, arguments.j_only, verdict, &format!(" and j = {j}"));
            Ok(Document { parameters: vec![("j", Value::Element(j))], ..document })
        })
    }

    fn curve_document(
        &self,
        command: &'static str,
        list: &CurveList,
        j_only: bool,
        verdict: &Verdict,
        restrictions: &str,
    ) -> Document {
        let (j_count, primes) = (list.j_invariants().len() as u128, list.primes().clone());
        let mut sections = vec![Section::new("j_invariants", rows::J_INVARIANT, list.j_invariants().map(Ok))];
        if !j_only && (verdict.is_complete() || list.count() <= MOST_CURVES_AFTER_A_STOP) {
            let curves = list.curves().map(|curve| Ok(rows::CurveRow { curve: curve?, class: None }));
            sections.push(Section::new("curves", rows::curve_layout(&primes, false), curves));
            if self.format == Format::Table && list.count() > output::MOST_SORTED as u128 {
                self.progress
                    .note("note: the table is too long to sort, and is in the order of the j-invariants");
            }
        }
        Document {
            command,
            subject: format!("{} with {}", counted(list.count(), "curve"), counted(j_count, "j-invariant")),
            condition: format!("with good reduction outside {}{restrictions}", output::braced(&primes)),
            primes,
            parameters: Vec::new(),
            counts: vec![("j_invariants".into(), j_count), ("curves".into(), list.count())],
            sections,
        }
    }

    fn sunit(&self, arguments: &arguments::Sunit) -> Result<Exit, Failure> {
        let interrupt = Interrupt::install(arguments.run.time_limit)?;
        let primes = self.prime_set(&arguments.setting)?;
        let [a, b] = arguments.coefficients.split(',').collect::<Vec<_>>()[..] else {
            return Err(Failure::Usage(
                "--coefficients takes two elements with a comma between, as in 5,7".into(),
            ));
        };
        let (a, b) = (primes.field().element(a)?, primes.field().element(b)?);
        let outcome =
            shafarevich::s_unit_solutions(&primes, [&a, &b], &self.options(&arguments.run, &interrupt)?)?;
        self.conclude(outcome, |solutions, _| {
            let (count, with_exponents) = (solutions.as_slice().len(), arguments.exponents);
            let factor = |c: &Element| if c.to_string() == "1" { String::new() } else { format!("({c})*") };
            let unknowns = if primes.field().degree() > 1 && ["x", "y"].contains(&primes.field().variable()) {
                ["X", "Y"]
            } else {
                ["x", "y"]
            };
            let subject = format!(
                "{} of {}{} + {}{} = 1",
                counted(count as u128, "solution"),
                factor(&a),
                unknowns[0],
                factor(&b),
                unknowns[1]
            );
            let mut condition = format!("in units outside {}", output::braced(&primes));
            let mut parameters = vec![("coefficients", Value::elements(&[a, b]))];
            if with_exponents {
                let [generators, _] = solutions.generators()?;
                condition += &format!(", which have the generators {}", joined(&generators, ", "));
                parameters.push(("generators", Value::elements(&generators)));
            }
            // Freeing a million numbers just before the process ends would only take time.
            let solutions = &*Box::leak(Box::new(solutions));
            let listed = solutions.as_slice().iter().enumerate().map(move |(position, solution)| {
                let exponents = with_exponents.then(|| solutions.exponents(solution)).transpose()?;
                Ok(rows::SolutionRow { solutions, position, exponents })
            });
            let sections =
                vec![Section::new("solutions", rows::solution_layout(with_exponents, unknowns), listed)];
            Ok(Document {
                command: "sunit",
                primes,
                parameters,
                counts: vec![("solutions".into(), count as u128)],
                subject,
                condition,
                sections,
            })
        })
    }

    fn fields(&self, arguments: &arguments::Fields) -> Result<Exit, Failure> {
        let interrupt = Interrupt::install(arguments.run.time_limit)?;
        let (primes, groups) = (self.prime_set(&arguments.setting)?, groups(&arguments.group)?);
        let outcome = shafarevich::extensions(&primes, &groups, &self.options(&arguments.run, &interrupt)?)?;
        self.conclude(outcome, |fields, _| {
            let count = |group: &Group| {
                (group.to_string(), fields.iter().filter(|field| field.group == *group).count() as u128)
            };
            let counts: Vec<(String, u128)> = groups.iter().map(count).collect();
            let parts: Vec<String> = counts.iter().map(|(group, count)| format!("{count} {group}")).collect();
            Ok(Document {
                command: "fields",
                subject: format!("{} ({})", counted(fields.len() as u128, "extension"), parts.join(", ")),
                condition: format!("unramified at the finite primes outside {}", output::braced(&primes)),
                primes,
                parameters: Vec::new(),
                counts,
                sections: vec![Section::new("fields", rows::EXTENSION, fields.into_iter().map(Ok))],
            })
        })
    }

    fn primes(&self, arguments: &arguments::Primes) -> Result<Exit, Failure> {
        let primes = self.field(&arguments.base)?.primes(&words::as_list(&arguments.primes))?;
        self.progress.finish();
        let listed = primes.as_slice().to_vec();
        let document = Document {
            command: "primes",
            subject: counted(listed.len() as u128, "prime"),
            condition: format!("in {}", output::braced(&primes)),
            primes,
            parameters: Vec::new(),
            counts: vec![("primes".into(), listed.len() as u128)],
            sections: vec![Section::new("prime_ideals", rows::PRIME, listed.into_iter().map(Ok))],
        };
        let mut verdict = Verdict::Complete { assumes_grh: false, uncertified: Vec::new() };
        print(|out| output::write(out, self.format, document, &mut verdict)).map(|()| Exit::Complete)
    }
}
