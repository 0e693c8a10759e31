//! Provisioning, emulating and managing router nodes.
