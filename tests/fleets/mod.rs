//! Rooms, regions, separation and endurance.

mod apart;
mod missions;
mod rooms;
mod trips;
