//! Frames from the air at a sniffer and at both ends of a link, and a node's replies at the host.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::atomic::AtomicBool;

use crate::firmware::protocol::{HEADER_LEN as MESSAGE_HEADER_LEN, op};
use crate::firmware::radio::cc2420::Tuning;
use crate::frame::Frame;
use crate::node::board::Board;
use crate::node::client::{Exchange, Link, Node};
use crate::node::contents::Contents;
use crate::node::radio::air::Medium;
use crate::node::radio::client::{RadioNode, Role};
use crate::node::radio::on_host;
use crate::node::radio::sniffer::Sniffer;
use crate::node::{NodeError, NodeResult};
use crate::sim::trial::{Pair, Trial, TrialChannel, Witness};
use crate::sim::{Experiment, RanOn, Row};
use crate::spec::yaml::Yaml;

const SCHEMES: [&str; 10] = [
    "arq",
    "'fec:bch:63,45'",
    "'fec:rs:15,11,interleave=4'",
    "'conv:23,35'",
    "'merge:copies=4'",
    "'merge:method=ipm,crc2=ipm2,max-weight=8'",
    "ssra-fec",
    "care",
    "care:erasures",
    "pis",
];
const TUNING: Tuning = Tuning { channel: 26, power: 0, autocrc: false };

/// The input, which the air and the cables use up in turn.
#[derive(Clone, Default)]
struct Script(Rc<RefCell<VecDeque<u8>>>);

impl Script {
    fn next(&self) -> u8 {
        self.0.borrow_mut().pop_front().unwrap_or(0)
    }

    /// A count, and for each a place and the bits to flip there. Gives the places.
    fn spoil(&self, bytes: &mut [u8]) -> Vec<usize> {
        let change = |_| {
            let at = usize::from(self.next()) % bytes.len();
            bytes[at] ^= self.next();
            at
        };
        (0..self.next() % 32).map(change).collect()
    }
}

/// Changes to real frames get past the link's header and the inner CRC, where arbitrary bytes would not.
impl Medium for Script {
    fn carry(&mut self, _: usize, frame: &mut [u8], levels: &mut [i8]) -> bool {
        self.spoil(frame).into_iter().for_each(|at| levels[at] = self.next() as i8);
        true
    }
}

/// A way to a node, on which its replies about the radio may be changed.
#[derive(Clone)]
struct Cable {
    node: Rc<RefCell<Node>>,
    script: Option<Script>,
}

impl Link for Cable {
    fn exchange(&mut self, request: &[u8]) -> NodeResult<Exchange> {
        let mut exchange = self.node.borrow_mut().link.exchange(request)?;
        if let Some(script) = self.script.as_ref().filter(|_| request[0] >= op::FIRST_OF_RADIO) {
            exchange
                .reply
                .resize(exchange.reply.len().max(MESSAGE_HEADER_LEN + usize::from(script.next())), 0);
            script.spoil(&mut exchange.reply);
        }
        Ok(exchange)
    }
}

struct Nobody;

impl Witness for Nobody {
    type Error = NodeError;

    fn packet(&mut self, _: &[Frame]) -> NodeResult<()> {
        Ok(())
    }

    fn batch(&mut self, _: &[Row]) {}
}

/// Tables are built once, and starting a radio makes a node forget the last input.
struct Rig {
    script: Script,
    nodes: [Rc<RefCell<Node>>; 2],
    experiments: [Experiment; SCHEMES.len()],
}

impl Rig {
    fn new() -> Self {
        let (script, board) = (Script::default(), Board::load("telosb").expect("it is built in"));
        let contents = Contents::parse(&["trial pis rs:255,251 conv:23,35"]).expect("the codes exist");
        let nodes = on_host::pair(&contents, &board, Box::new(script.clone())).expect("they answer");
        let experiment = |scheme| {
            let text =
                format!("payload: 9\nheader: 1\nmax_transmissions: 10\nchannel: none\nschemes: [{scheme}]");
            Yaml::parse("fuzz", &text).and_then(|yaml| Experiment::read(&yaml, Some(2))).expect("it is sound")
        };
        Self {
            script,
            nodes: nodes.map(|node| Rc::new(RefCell::new(node))),
            experiments: SCHEMES.map(experiment),
        }
    }

    fn run(&self, choice: usize, spoils_replies: bool) -> NodeResult<()> {
        let [sender, receiver] = self.nodes.each_ref().map(|node| {
            let cable = Cable { node: Rc::clone(node), script: spoils_replies.then(|| self.script.clone()) };
            let Node { contents, room, .. } = &*node.borrow();
            Node { link: Box::new(cable), contents: contents.clone(), room: *room, cycles: None }
        });
        if let Some(experiment) = self.experiments.get(choice) {
            let mut trial = Trial::new(experiment, 1, RanOn::Host).expect("nodes run it");
            let mut pair = Pair::new([sender, receiver], TUNING, TrialChannel::default(), false)?;
            return trial.run(&mut pair, &AtomicBool::new(false), &mut Nobody);
        }
        let tuning = Tuning { autocrc: choice % 2 == 0, ..TUNING };
        let (mut sender, mut sniffer) = (RadioNode::new(sender)?, Sniffer::start(receiver, tuning)?);
        sender.start(tuning, Role::Idle)?;
        (0..4).try_for_each(|_| {
            sender.transmit(&vec![0; 1 + usize::from(self.script.next()) % tuning.max_len()])
        })?;
        sniffer.drain().map(drop)
    }
}

pub fn radio(input: &[u8]) {
    thread_local! {
        static RIG: Rig = Rig::new();
    }
    RIG.with(|rig| {
        rig.script.0.replace(input.iter().copied().collect());
        let first = rig.script.next();
        let spoils_replies = first >= 0x80;
        let ended = rig.run(usize::from(first & 0x7f) % (SCHEMES.len() + 2), spoils_replies);
        // Nothing on the air may end a trial, or make the driver break a rule of the chip.
        assert!(spoils_replies || ended.is_ok(), "{ended:?}");
    });
}
