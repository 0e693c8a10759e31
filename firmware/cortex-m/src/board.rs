//! The [`Board`] that this crate's parts add up to.

use core::marker::PhantomData;

use embedded_hal::digital::OutputPin;
use hoplabel_router::{Board, LinkErrors, Port, ResetCause};

use crate::flash::{Controller, MappedFlash};
use crate::uart::{Registers, Uart};
use crate::{Buffer, reset};

/// A board with `PORTS` links of one kind of [`Uart`], a status LED and no transceivers.
pub struct PlainBoard<Link, Led, Flash, const PORTS: usize>(PhantomData<(Link, Led, Flash)>);

impl<
    R: Registers,
    Led: OutputPin,
    Flash: Controller,
    const IN: usize,
    const OUT: usize,
    const PORTS: usize,
> Board for PlainBoard<Uart<R, IN, OUT>, Led, Flash, PORTS>
{
    type Link = Uart<R, IN, OUT>;
    type Pin = Led;
    type Flash = MappedFlash<Flash>;
    type Buffer = Buffer;
    type Ports = [Port<Self>; PORTS];

    const HAS_TRANSCEIVERS: bool = false;

    fn mapped(flash: &Self::Flash) -> Option<&[u8]> {
        Some(flash.region())
    }

    fn take_link_errors(link: &mut Self::Link) -> LinkErrors {
        link.take_errors()
    }

    fn reset_cause() -> ResetCause {
        reset::cause()
    }
}
