// SPDX-License-Identifier: GPL-2.0-or-later

// Runs the module's TestSuites, as ns-3's test-runner does within a source tree.

#include "ns3/test.h"

int
main(int argc, char* argv[])
{
    return ns3::TestRunner::Run(argc, argv);
}
