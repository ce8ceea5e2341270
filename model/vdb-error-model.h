// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ERROR_MODEL_H
#define VDB_ERROR_MODEL_H

#include "ns3/error-model.h"
#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"
#include "ns3/vdb-table.h"

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ns3
{

namespace vdb
{
class WordFinder;
struct LinkTable;
struct ModelAccess;
} // namespace vdb

/**
 * @ingroup vdb
 * Changes the words in a packet with the per-bit probabilities of a table. It drops nothing itself:
 * IsCorrupt() rewrites the packet and returns false, unless the attribute LossModel drops it.
 *
 * By default the whole packet is words. An IP link needs the attribute Port, with which the payload
 * of one UDP or TCP flow is; with SampleBytes, one field of each sample. Bytes left over after the
 * last whole word arrive clean. Under a table of nested draws, the words are delivered restored.
 *
 * It works on a sensor bus, and as the ReceiveErrorModel of point-to-point and CSMA devices. Wi-Fi
 * and LR-WPAN hand an error model a copy of the packet, so there it needs a VdbNetDevice.
 */
class VdbErrorModel : public ErrorModel
{
  public:
    /// @return the object TypeId
    static TypeId GetTypeId();

    VdbErrorModel();
    ~VdbErrorModel() override;

    /// Signature of the trace sources "Word" and "WordChanged".
    using WordTracedCallback = void (*)(int64_t sent, int64_t received);

    /// Applies this table from now on. Until there is one, nothing is changed.
    /// @throws VdbError if it is dithered
    void SetTable(const VdbTable& table);

    /// @return the table, or null
    const std::shared_ptr<const VdbTable>& GetTable() const
    {
        return m_table;
    }

    /// Makes drawn bits act like this, whatever the table or a bus's termination would have. That
    /// is fatal if VdbHelper installed a table that is proved for another polarity.
    void SetPolarity(VdbPolarity polarity);

    /**
     * Fixes the random stream, and restarts the draws from it.
     * @return the number of streams used: 1
     */
    int64_t AssignStreams(int64_t stream);

    /// @return whether it is enabled and has a table
    bool IsActive() const;

    /// @return how many words the table has acted on, changed or not
    uint64_t GetWords() const;

    /// @return how many bytes arrived clean, as a TCP segment's end cut their word in two
    uint64_t GetUnplacedBytes() const;

  private:
    friend struct vdb::ModelAccess;

    /// A table, and the state of its draws.
    class Drawer;

    void NotifyConstructionCompleted() override;
    bool DoCorrupt(Ptr<Packet> packet) override;
    void DoReset() override;

    /// Setter of the attribute TableFile. @return whether the file is a table
    bool SetTableFile(std::string path);
    /// @return the attribute TableFile
    std::string GetTableFile() const;
    /// Setter of the attribute Table. @return whether the text is a table
    bool SetTableText(std::string text);
    /// @return the attribute Table
    std::string GetTableText() const;
    /// Setter of the attribute Polarity. @return whether it is taken
    bool SetPolarityName(std::string name);
    /// @return the attribute Polarity
    std::string GetPolarityName() const;

    /// @return the draws of its own table or, of a sender's tables, the one for its flow; or null
    std::shared_ptr<Drawer> FindDrawer(const std::vector<vdb::LinkTable>* tables);
    /// Applies a table to its flow in a packet. `hops` is 0 until this link is counted.
    void Rewrite(Packet& packet, Drawer* drawer, uint32_t& hops);
    /// Makes the next words start new draws.
    void ForgetDraws();

    std::shared_ptr<const VdbTable> m_table; ///< May be null
    std::string m_tableFile;                 ///< Where m_table came from, if from a file
    std::optional<VdbPolarity> m_polarity;   ///< Overrides the table and the link
    bool m_isGuarded{false};            ///< Against a polarity that the table is not proved for
    bool m_isConstructed{false};        ///< The attributes have their first values
    uint16_t m_port{0};                 ///< Of the flow; 0 for every packet
    uint32_t m_headerBytes{0};          ///< Before the words
    uint32_t m_linkHeaderBytes{0};      ///< Before those
    uint32_t m_trailerBytes{0};         ///< After the words
    uint32_t m_maxWords{0};             ///< In a packet; 0 for any number
    uint32_t m_sampleBytes{0};          ///< 0 if all is words
    uint32_t m_fieldOffset{0};          ///< Of the words in a sample
    uint32_t m_fieldWords{1};           ///< In a sample
    uint32_t m_maxHops{0};              ///< 0 for any number
    bool m_isEthernet{false};           ///< Packets are Ethernet frames
    Ptr<ErrorModel> m_lossModel;        ///< Acts first; may be null
    Ptr<UniformRandomVariable> m_seeds; ///< Too coarse to draw from, so it only seeds
    std::unique_ptr<vdb::WordFinder> m_finder; ///< Null until the first packet
    std::vector<uint8_t> m_bytes;              ///< Scratch: the packet
    uint64_t m_words{0};                       ///< That the table has acted on
    uint64_t m_unplacedBytes{0};               ///< That it could not act on
    bool m_hasMetOthers{false};                ///< Traffic has passed that is not its flow

    std::shared_ptr<Drawer> m_drawer;                      ///< For m_table; null without it
    std::map<uint64_t, std::shared_ptr<Drawer>> m_senders; ///< For other tables, by their keys
    std::vector<Ptr<VdbErrorModel>> m_otherModels;         ///< For other flows, the latest first
    std::function<uint32_t()> m_cutSource; ///< Stands in for nested draws; may be null

    TracedCallback<int64_t, int64_t> m_wordTrace;        ///< Sent and received
    TracedCallback<int64_t, int64_t> m_wordChangedTrace; ///< Sent and received
};

} // namespace ns3

#endif // VDB_ERROR_MODEL_H
