// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_OPTIONS_H
#define MULTIHOP_OPTIONS_H

// Turns the settings that Rust declares into ns-3 attributes, and their values back.

#include "multihop-driver.h"
#include "multihop-ffi.h"

#include "ns3/type-id.h"

namespace ns3::multihop
{

/// What becomes of an attribute that is set after its object has started.
enum class LateSet
{
    FAILS, ///< As ns-3 handles a bad value.
    WARNS, ///< The object keeps its old value, and says so on stderr.
};

/// Gives `tid`, whose objects must be OptionHolders, an attribute for each option.
TypeId AddOptions(TypeId tid,
                  const rust::Vec<ffi::OptionInfo>& options,
                  LateSet late = LateSet::FAILS);

/// The same, for each setting that names `tid` as its owner.
TypeId AddOwnOptions(TypeId tid, LateSet late = LateSet::FAILS);

rust::Vec<ffi::OptionValue> ToRust(const std::map<std::string, std::string>& options);

/// @return the error as a sentence about an attribute of `tid`; empty if there is none
std::string Describe(TypeId tid, const ffi::ConfigError& error);

Counters FromRust(const rust::Vec<ffi::Counter>& counters);

} // namespace ns3::multihop

#endif
