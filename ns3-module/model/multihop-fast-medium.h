// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MULTIHOP_FAST_MEDIUM_H
#define MULTIHOP_FAST_MEDIUM_H

#include "multihop-bridge/src/air.rs.h"
#include "multihop-fast-frame.h"
#include "multihop-neighbour-index.h"

#include "ns3/node.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"

#include <functional>

namespace ns3::multihop
{

/// @return the curve of an error model, which gives the chance that `bits` bits survive at a SINR
ffi::AirCurve Tabulate(uint32_t bits,
                       const std::function<double(double sinr, uint32_t bits)>& model);

inline double
ToWatts(double dbm)
{
    return std::pow(10, (dbm - 30) / 10);
}

/**
 * One channel of the fast radio, for Wi-Fi or 802.15.4: Rust's radios, with gains and delays from
 * ns-3's models.
 *
 * A frame costs one ns-3 event, which brings every radio that it reached up to date as it ends.
 */
class FastMedium : public SimpleRefCount<FastMedium>
{
  public:
    /// The owner of a radio.
    class Station
    {
      public:
        /// Polls the radio up to now. It is called in the context of the radio's node.
        virtual void CatchUp() = 0;

      protected:
        ~Station() = default;
    };

    struct Radio
    {
        Station* station;
        Ptr<Node> node;
        double rxGain;     ///< In dB.
        double floor;      ///< It ignores a weaker signal altogether. In dBm.
        double leastPower; ///< It locks on to no weaker one. In watts.
        int frequency;     ///< It hears only radios that have the same number here.
        bool isPrompt;     ///< Whether its station acts within a frame, and must hear of its start.
    };

    /// @param delay null if signals arrive at once
    FastMedium(Ptr<PropagationLossModel> loss, Ptr<PropagationDelayModel> delay);

    /// @return the number of the radio, here and in GetAir()
    uint32_t Add(const Radio& radio, const ffi::AirReceiver& receiver, uint64_t seed);

    /// Nothing more reaches the radio.
    void Remove(uint32_t radio);

    void Retune(uint32_t radio, int frequency);

    /**
     * @param emission all but its `frame`
     * @param txPower in dBm
     * @param notices the times after its start at which a prompt radio hears of a frame
     */
    void Transmit(uint32_t from,
                  const Ptr<FastFrame>& frame,
                  ffi::AirEmission emission,
                  double txPower,
                  std::initializer_list<uint64_t> notices = {});

    ffi::Air& GetAir()
    {
        return *m_air;
    }

    /// @return the frame that an event tells of
    template <typename Type>
    static Type& GetFrame(const ffi::AirEvent& event)
    {
        return static_cast<Type&>(*reinterpret_cast<FastFrame*>(event.frame));
    }

  private:
    /// Where one radio's frames get to.
    struct Links : SimpleRefCount<Links>
    {
        std::vector<ffi::AirLink> all;
        /// The end of each run of links that one event serves, and how long after a frame it comes.
        std::vector<std::pair<uint32_t, uint32_t>> batches;
        uint64_t version{0};
        double txPower{0};
    };

    class Batch;

    const Ptr<Links>& GetLinks(uint32_t from, double txPower);
    void FindLinks(uint32_t from, Links& links);
    void Divide(Links& links) const;
    void Wake(uint32_t radio);

    rust::Box<ffi::Air> m_air;
    Ptr<PropagationLossModel> m_loss;
    Ptr<PropagationDelayModel> m_delay;
    double m_speed{INFINITY}; ///< Of signals, in metres a second; 0 if `m_delay` must be asked.
    bool m_isFixed;           ///< Whether links depend on nothing but where the nodes are.
    uint32_t& m_context;      ///< The simulator's.
    std::vector<Radio> m_radios;
    std::vector<uint32_t> m_nodeIds;
    std::vector<Ptr<Links>> m_links; ///< The last of each radio.
    Ptr<NeighbourIndex> m_index;
    bool m_hasPrompt{false};

    // The reach, and what it was found for.
    double m_reach{INFINITY};
    double m_strongest{-INFINITY};
    double m_floor{INFINITY};
    double m_highest{0};
};

} // namespace ns3::multihop

#endif
