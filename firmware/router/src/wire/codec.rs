//! Postcard as a node reads and writes it.
//!
//! The `postcard` crate checks for an error after every field, in code that is compiled anew for
//! each type, which took half of a small router's flash. Here a failure is noted and checked once,
//! at the end. Hosts use the crate, and the tests hold the two against each other.

use crate::bytes;

/// A value that a node writes.
pub(crate) trait Put {
    fn put(&self, out: &mut Writer<'_>);
}

/// A value that a node reads. If the bytes are not one, the reader fails and the value is arbitrary.
pub(crate) trait Take<'a> {
    fn take(from: &mut Reader<'a>) -> Self;
}

/// Reads a value that takes up all of `bytes`.
pub(crate) fn parse<'a, T: Take<'a>>(bytes: &'a [u8]) -> Option<T> {
    let mut reader = Reader::new(bytes);
    let value = reader.take();
    reader.is_done().then_some(value)
}

const MORE: u8 = 0x80;

pub(crate) struct Reader<'a> {
    rest: &'a [u8],
    has_failed: bool,
}

impl<'a> Reader<'a> {
    pub(crate) const fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, has_failed: false }
    }

    #[inline(always)]
    pub(crate) fn take<T: Take<'a>>(&mut self) -> T {
        T::take(self)
    }

    /// What has not been read, unless reading has failed.
    pub(crate) fn rest(&self) -> Option<&'a [u8]> {
        (!self.has_failed).then_some(self.rest)
    }

    pub(crate) fn has_more(&self) -> bool {
        !self.rest.is_empty() && !self.has_failed
    }

    /// Whether all has been read, and was sound.
    pub(crate) fn is_done(&self) -> bool {
        self.rest.is_empty() && !self.has_failed
    }

    /// A number that often has three bytes, as a hop limit has in a large network.
    #[inline(always)]
    pub(crate) fn long_number(&mut self) -> u32 {
        match *self.rest {
            [a @ (MORE..), b @ (MORE..), c @ ..MORE, ref rest @ ..]
                if !cfg!(feature = "compact") =>
            {
                self.rest = rest;
                u32::from(a & !MORE) | u32::from(b & !MORE) << 7 | u32::from(c) << 14
            }
            _ => self.take(),
        }
    }

    /// Fails, and gives a stand-in for the value.
    pub(crate) fn fail<T>(&mut self, stand_in: T) -> T {
        self.has_failed = true;
        stand_in
    }

    /// One of the values of an enum without fields, which are all listed in their order.
    pub(crate) fn choice<T: Copy, const N: usize>(&mut self, all: &'static [T; N]) -> T {
        let index: usize = self.take();
        all.get(index).copied().unwrap_or_else(|| self.fail(all[0]))
    }
}

/// Writes what its buffer has room for, and counts all.
pub(crate) struct Writer<'a> {
    buffer: &'a mut [u8],
    length: usize,
}

impl<'a> Writer<'a> {
    pub(crate) const fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, length: 0 }
    }

    #[inline(always)]
    pub(crate) fn put(&mut self, value: &(impl Put + ?Sized)) -> &mut Self {
        value.put(self);
        self
    }

    pub(crate) const fn length(&self) -> usize {
        self.length
    }

    /// Writes bytes without their length.
    pub(crate) fn raw(&mut self, bytes: &[u8]) {
        if cfg!(feature = "compact") {
            return bytes.iter().for_each(|byte| byte.put(self));
        }
        let start = self.length;
        self.length = start.saturating_add(bytes.len());
        if let Some(room) = self.buffer.get_mut(start..self.length) {
            bytes::copy(room, bytes);
        }
    }

    /// Writes a value as bytes: behind its length.
    pub(crate) fn nested(&mut self, value: &dyn Put) {
        let mut trial = Writer::new(&mut []);
        value.put(&mut trial);
        value.put(self.put(&trial.length));
    }

    /// Writes a list of as many of `items` as end within `end` bytes of this writer's start.
    #[cfg(feature = "wiring")]
    pub(crate) fn list_within(&mut self, end: usize, items: &[impl Put]) {
        let mut trial = Writer { buffer: &mut [], length: self.length + 1 };
        let count = items.iter().take_while(|&item| trial.put(item).length <= end).count();
        count.put(self);
        items.iter().take(count).for_each(|item| item.put(self));
    }
}

impl Take<'_> for u8 {
    fn take(from: &mut Reader<'_>) -> Self {
        from.rest.split_off_first().copied().unwrap_or_else(|| from.fail(0))
    }
}

impl Put for u8 {
    #[cfg_attr(feature = "compact", inline(never))]
    fn put(&self, out: &mut Writer<'_>) {
        if let Some(place) = out.buffer.get_mut(out.length) {
            *place = *self;
        }
        out.length += 1;
    }
}

impl Take<'_> for u32 {
    #[inline(always)]
    fn take(from: &mut Reader<'_>) -> Self {
        match *from.rest {
            [byte @ ..MORE, ref rest @ ..] if !cfg!(feature = "compact") => {
                from.rest = rest;
                byte.into()
            }
            _ => take_varint(from),
        }
    }
}

#[inline(never)]
fn take_varint(from: &mut Reader<'_>) -> u32 {
    let (mut value, mut shift, mut rest) = (0, 0, from.rest);
    while let Some(&byte) = rest.split_off_first() {
        value |= u32::from(byte & !MORE) << shift;
        if shift == 28 && byte >= 0x10 {
            break;
        } else if byte < MORE {
            from.rest = rest;
            return value;
        }
        shift += 7;
    }
    from.fail(0)
}

impl Put for u32 {
    fn put(&self, out: &mut Writer<'_>) {
        let mut rest = *self;
        loop {
            let [byte, ..] = rest.to_le_bytes();
            rest >>= 7;
            if rest == 0 {
                return byte.put(out);
            }
            (byte | MORE).put(out);
        }
    }
}

impl Take<'_> for u16 {
    fn take(from: &mut Reader<'_>) -> Self {
        u32::take(from).try_into().unwrap_or_else(|_| from.fail(0))
    }
}

impl Put for u16 {
    fn put(&self, out: &mut Writer<'_>) {
        u32::from(*self).put(out);
    }
}

impl Take<'_> for usize {
    #[inline(always)]
    fn take(from: &mut Reader<'_>) -> Self {
        u32::take(from).try_into().unwrap_or_else(|_| from.fail(0))
    }
}

impl Put for usize {
    fn put(&self, out: &mut Writer<'_>) {
        super::as_u32(*self).put(out);
    }
}

impl Take<'_> for bool {
    fn take(from: &mut Reader<'_>) -> Self {
        match u8::take(from) {
            0 => false,
            1 => true,
            _ => from.fail(false),
        }
    }
}

impl Put for bool {
    fn put(&self, out: &mut Writer<'_>) {
        u8::from(*self).put(out);
    }
}

impl<const N: usize> Take<'_> for [u8; N] {
    fn take(from: &mut Reader<'_>) -> Self {
        let Some((bytes, rest)) = from.rest.split_first_chunk() else { return from.fail([0; N]) };
        from.rest = rest;
        *bytes
    }
}

impl<const N: usize> Put for [u8; N] {
    #[cfg_attr(not(feature = "compact"), inline(always))]
    fn put(&self, out: &mut Writer<'_>) {
        // A copy of a fixed length is one store.
        if !cfg!(feature = "compact")
            && let Some(room) = out.buffer.get_mut(out.length..).and_then(<[u8]>::first_chunk_mut)
        {
            *room = *self;
            out.length += N;
            return;
        }
        out.raw(self);
    }
}

impl<'a> Take<'a> for &'a [u8] {
    #[cfg_attr(not(feature = "compact"), inline(always))]
    fn take(from: &mut Reader<'a>) -> Self {
        let length = from.take();
        let Some((bytes, rest)) = from.rest.split_at_checked(length) else { return from.fail(&[]) };
        from.rest = rest;
        bytes
    }
}

impl Put for &[u8] {
    #[cfg_attr(not(feature = "compact"), inline(always))]
    fn put(&self, out: &mut Writer<'_>) {
        if !cfg!(feature = "compact")
            && let Ok(length @ ..MORE) = u8::try_from(self.len())
            && let Some([first, rest @ ..]) = out.buffer.get_mut(out.length..)
            && let Some(room) = rest.get_mut(..self.len())
        {
            *first = length;
            out.length += 1 + self.len();
            return bytes::copy(room, self);
        }
        out.put(&self.len()).raw(self);
    }
}

impl<'a, T: Take<'a>> Take<'a> for Option<T> {
    fn take(from: &mut Reader<'a>) -> Self {
        bool::take(from).then(|| from.take())
    }
}

impl<T: Put> Put for Option<T> {
    fn put(&self, out: &mut Writer<'_>) {
        self.is_some().put(out);
        if let Some(value) = self {
            value.put(out);
        }
    }
}

impl<T: Put, E: Put> Put for Result<T, E> {
    fn put(&self, out: &mut Writer<'_>) {
        self.is_err().put(out);
        match self {
            Ok(value) => value.put(out),
            Err(error) => error.put(out),
        }
    }
}

impl Put for () {
    fn put(&self, _: &mut Writer<'_>) {}
}

/// Implements [`Put`] or [`Take`] for a struct, given all its fields in their order.
macro_rules! fields {
    (Put for $type:ty { $($field:tt),* }) => {
        impl $crate::wire::codec::Put for $type {
            fn put(&self, out: &mut $crate::wire::codec::Writer<'_>) {
                $(out.put(&self.$field);)*
            }
        }
    };
    (Take for $type:ty { $($field:tt),* }) => {
        impl<'a> $crate::wire::codec::Take<'a> for $type {
            fn take(from: &mut $crate::wire::codec::Reader<'a>) -> Self {
                Self { $($field: from.take()),* }
            }
        }
    };
}

/// Implements [`Put`] for enums without fields.
macro_rules! choices {
    ($($type:ty),*) => {$(
        impl $crate::wire::codec::Put for $type {
            #[expect(clippy::as_conversions, reason = "it has far fewer than 128 values")]
            fn put(&self, out: &mut $crate::wire::codec::Writer<'_>) {
                out.put(&(*self as u8));
            }
        }
    )*};
}

pub(crate) use {choices, fields};
