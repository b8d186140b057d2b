// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_PATH_C_GATEWAY_H
#define MULTIHOP_PATH_C_GATEWAY_H

#include "multihop-driver.h"

#include "ns3/application.h"
#include "ns3/socket.h"

#include <memory>

namespace ns3::multihop
{

/// Answers the requests of PathCSources, at the node where their flows end.
/// @ingroup multihop
class PathCGateway : public Application, public OptionHolder
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

    PathCGateway();
    ~PathCGateway() override;

    /**
     * Has it admit by measured capacities, in place of the model's. Call it before it starts.
     * @param capacities in bits a second, from one hop on. A longer path is refused
     */
    void SetCapacities(std::vector<double> capacities);

    /// @return the sum of the shares that it has granted
    double GetUsedShare() const;

  private:
    struct Machine;

    void StartApplication() override;
    void StopApplication() override;
    void DoDispose() override;
    bool HasStarted() const override;

    void Receive(Ptr<Socket> socket);

    std::vector<double> m_capacities;
    std::unique_ptr<Machine> m_machine;
    Ptr<Socket> m_socket;
};

} // namespace ns3::multihop

#endif
