// SPDX-License-Identifier: GPL-2.0-or-later

// Prints what a script can know of each TypeId, a fact to a line.

#include "ns3/type-id.h"

#include <iostream>

using namespace ns3;

int
main()
{
    for (uint16_t index = 0; index < TypeId::GetRegisteredN(); ++index)
    {
        const TypeId tid = TypeId::GetRegistered(index);
        const std::string name = tid.GetName();
        for (TypeId ancestor = tid; ancestor.HasParent() && ancestor.GetParent().GetUid() != 0;)
        {
            ancestor = ancestor.GetParent();
            std::cout << name << " is " << ancestor.GetName() << '\n';
        }
        if (tid.HasConstructor())
        {
            std::cout << name << " has a constructor\n";
        }
        for (size_t at = 0; at < tid.GetAttributeN(); ++at)
        {
            const auto attribute = tid.GetAttribute(at);
            std::cout << name << " attribute " << attribute.name << ' '
                      << attribute.checker->GetValueTypeName() << " ["
                      << attribute.initialValue->SerializeToString(attribute.checker) << "]\n";
        }
        for (size_t at = 0; at < tid.GetTraceSourceN(); ++at)
        {
            const auto source = tid.GetTraceSource(at);
            std::cout << name << " trace " << source.name << ' ' << source.callback << '\n';
        }
    }
}
