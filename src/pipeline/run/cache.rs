//! Keeps computed results, each under the hash of what it was computed from.
//!
//! A process appends its results to a *pack* file of its own, so that shards need no locks and a
//! large sweep leaves few files. An *entry* in a pack is a header and then compressed *blocks*, each
//! after its length. An entry that is cut short or fails its checksum counts as missing.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::blocks::{BlockReader, BlockWriter, checksum};
use crate::error::{Error, Result};
use crate::pipeline::output::CACHE;
use crate::store::sha256_bytes;

const PACKS: &str = "runs";
const PACK_ENDING: &str = ".pack";
/// The key, the length and the checksum of the blocks.
const HEADER_BYTES: usize = 16 + 8 + 4;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key(u128);

impl Key {
    /// `identity` must tell apart versions of a user's own code. `build.rs` does that for ours.
    pub(crate) fn new(identity: &[&str]) -> Self {
        let text = format!("{} {}", env!("MODEL_FINGERPRINT"), identity.join(" "));
        let hash = sha256_bytes(text.as_bytes());
        Self(u128::from_str_radix(&hash[..32], 16).expect("a hash is hexadecimal"))
    }
}

/// Where the blocks of an entry are.
#[derive(Clone)]
struct Place {
    pack: Arc<Path>,
    start: u64,
    length: u64,
    checksum: u32,
}

/// The pack that this process appends to.
struct Pack {
    path: Arc<Path>,
    file: File,
    /// The end of its last whole entry.
    end: u64,
}

/// It sees the entries that were there when it was opened, and its own.
pub(crate) struct Cache {
    folder: PathBuf,
    /// A key has several places if an earlier one was damaged, or two shards computed it.
    places: Mutex<HashMap<Key, Vec<Place>>>,
    own: Mutex<Option<Pack>>,
}

impl Cache {
    pub(crate) fn open(out: &Path) -> Result<Self> {
        let folder = out.join(CACHE).join(PACKS);
        fs::create_dir_all(&folder).map_err(|e| Error::io("create", &folder, &e))?;
        let files = fs::read_dir(&folder).map_err(|e| Error::io("read", &folder, &e))?;
        let mut places = HashMap::<_, Vec<_>>::new();
        for path in files.flatten().map(|file| file.path()) {
            if path.to_string_lossy().ends_with(PACK_ENDING) {
                for (key, place) in entries(path.into()) {
                    places.entry(key).or_default().push(place);
                }
            }
        }
        Ok(Self { folder, places: places.into(), own: None.into() })
    }

    pub(crate) fn find(&self, key: Key) -> Option<BlockReader> {
        let places = lock(&self.places).get(&key)?.clone();
        places.iter().rev().find_map(|Place { pack, start, length, checksum: expected }| {
            let mut file = File::open(pack).ok()?;
            file.seek(SeekFrom::Start(*start)).ok()?;
            (checksum(&mut file, *length).ok()? == *expected).then_some(())?;
            file.seek(SeekFrom::Start(*start)).ok()?;
            Some(BlockReader::new(file, pack))
        })
    }

    pub(crate) fn start_entry(&self) -> BlockWriter {
        BlockWriter::new(&self.folder)
    }

    pub(crate) fn add(&self, key: Key, blocks: BlockWriter) -> Result<()> {
        let (length, checksum) = (blocks.length(), blocks.checksum());
        let header = [&key.0.to_le_bytes()[..], &length.to_le_bytes(), &checksum.to_le_bytes()];
        let mut own = lock(&self.own);
        let pack = match &mut *own {
            Some(pack) => pack,
            None => own.insert(self.create_pack()?),
        };
        // What a failed write left after the last whole entry is written over.
        let written = pack.file.seek(SeekFrom::Start(pack.end)).and_then(|_| {
            let mut file = io::BufWriter::new(&pack.file);
            file.write_all(&header.concat())?;
            blocks.copy_to(&mut file)?;
            file.flush()
        });
        written.map_err(|e| Error::io("write", &pack.path, &e))?;
        let start = pack.end + HEADER_BYTES as u64;
        pack.end = start + length;
        let place = Place { pack: pack.path.clone(), start, length, checksum };
        lock(&self.places).entry(key).or_default().push(place);
        Ok(())
    }

    /// An entry of one block.
    pub(crate) fn read<T: DeserializeOwned>(&self, key: Key) -> Option<T> {
        self.find(key)?.next().ok()
    }

    pub(crate) fn write(&self, key: Key, value: &impl Serialize) -> Result<()> {
        let mut blocks = self.start_entry();
        blocks.push(value)?;
        self.add(key, blocks)
    }

    /// Its name is random, so the caches of several machines can be copied together.
    fn create_pack(&self) -> Result<Pack> {
        let mut builder = tempfile::Builder::new();
        builder.prefix("").rand_bytes(16).suffix(PACK_ENDING);
        let made = builder.make_in(&self.folder, |name| File::create_new(name));
        let kept = made.and_then(|file| file.keep().map_err(|e| e.error));
        let (file, path) = kept.map_err(|e| Error::io("write to", &self.folder, &e))?;
        Ok(Pack { path: path.into(), file, end: 0 })
    }
}

/// As far as the pack can be read.
fn entries(pack: Arc<Path>) -> impl Iterator<Item = (Key, Place)> {
    let size = pack.metadata().map_or(0, |file| file.len());
    let (mut file, mut end) = (File::open(&pack).map(BufReader::new).ok(), 0_u64);
    std::iter::from_fn(move || {
        let file = file.as_mut()?;
        let key = Key(u128::from_le_bytes(take(file)?));
        let (length, checksum) = (u64::from_le_bytes(take(file)?), u32::from_le_bytes(take(file)?));
        let start = end + HEADER_BYTES as u64;
        end = start.checked_add(length).filter(|&end| length > 0 && end <= size)?;
        file.seek_relative(length as i64).ok()?;
        Some((key, Place { pack: pack.clone(), start, length, checksum }))
    })
}

fn take<const N: usize>(file: &mut impl Read) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes).ok().map(|()| bytes)
}

fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
