// SPDX-License-Identifier: GPL-2.0-or-later

// A user's script. It calls nothing of multihop's, and looks up the types in its arguments by name.

#include "ns3/gnuplot.h"
#include "ns3/type-id.h"

#include <iostream>

int
main(int argc, char* argv[])
{
    for (int at = 1; at < argc; ++at)
    {
        std::cout << ns3::TypeId::LookupByName(argv[at]).GetName() << '\n';
    }
    // This calls into the stats module, which multihop does not ask for.
    std::cout << ns3::Gnuplot::DetectTerminal("plot.png") << '\n';
}
