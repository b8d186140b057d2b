// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_BRIDGE_LOG_H
#define MULTIHOP_BRIDGE_LOG_H

// The only calls from Rust into C++. model/multihop-rust-log.cc defines them.

#include "rust/cxx.h"

#include <cstdint>

namespace ns3::multihop::ffi
{

enum class LogLevel : std::uint8_t;

/// Whether NS_LOG wants Rust's records of this level.
bool LogEnabled(LogLevel level);

/// Writes one record.
void LogWrite(LogLevel level, rust::Str text);

} // namespace ns3::multihop::ffi

#endif
