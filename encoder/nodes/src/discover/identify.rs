//! Has one board show where it is.

use std::time::Duration;

use hoplabel_router::wire::{Abilities, Answer, Question, Serial};

use super::Discovery;
use crate::host::{Host, Line, Pipeline, Request};
use crate::update::silence;
use crate::{Error, Lack};

/// For how long a board [identifies](Discovery::identify) itself.
pub const IDENTIFY_TIME: Duration = Duration::from_millis(Question::IDENTIFY_MS as u64);

impl Discovery {
    /// Blinks the status LED of the board with this name, or else this serial number in hex. Gives
    /// both of them.
    pub fn identify(
        &self,
        host: &mut Host<impl Line>,
        wanted: &str,
    ) -> Result<(&str, Serial), Error> {
        let boards = &self.survey.boards;
        let has_serial =
            |index: &usize| hex::encode(boards[*index].serial.0).eq_ignore_ascii_case(wanted);
        let named = self.names.iter().position(|name| name == wanted);
        let Some(index) = named.or_else(|| (0..boards.len()).find(has_serial)) else {
            return Err(Error::UnknownBoard { wanted: wanted.to_owned(), boards: boards.len() });
        };
        let (board, name) = (&boards[index], &self.names[index]);
        if !board.abilities.has(Abilities::HEALTH) {
            return Err(Error::unable(name, Lack::Identify));
        }
        let request = Request::new(&board.path, &Question::Identify);
        let (_, response) =
            Pipeline::from_iter([((), request)]).next(host)?.ok_or_else(|| silence(name))?;
        match response.answer() {
            Some(Answer::Identify(true)) => Ok((name, board.serial)),
            Some(Answer::Identify(false)) => Err(Error::unable(name, Lack::StatusLed)),
            _ => Err(silence(name)),
        }
    }
}
