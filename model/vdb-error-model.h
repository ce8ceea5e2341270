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
class Medium;
class WordFinder;
struct Placement;
} // namespace vdb

/**
 * @ingroup vdb
 * Changes the words in a packet with the per-bit probabilities of a table. It drops nothing itself:
 * IsCorrupt() rewrites the packet and returns false, unless the attribute LossModel drops it.
 *
 * By default the whole packet is words. With the attribute Port, the payload of one UDP or TCP flow
 * is; with SampleBytes, one field of each sample. Bytes left over after the last whole word arrive
 * clean. Under a table of nested draws, the words are delivered restored.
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
    void SetTable(const VdbTable& table);

    /// @return the table, or null
    std::shared_ptr<const VdbTable> GetTable() const;

    /**
     * Makes drawn bits act like this, whatever the table or a bus's termination would have.
     * @throws VdbError if VdbHelper installed a table that is proved for another polarity
     */
    void SetPolarity(VdbPolarity polarity);

    /**
     * Fixes the random stream, and restarts the draws from it.
     * @return the number of streams used: 1
     */
    int64_t AssignStreams(int64_t stream);

    /// @return whether it is enabled and has a table
    bool IsActive() const;

    /**
     * Draws errors for words and applies them. Packets and buses both go through here, and so can
     * a device of your own. Nothing happens unless IsActive().
     *
     * @param words whole words in the table's format, as they lie on the wire. They become the
     * words that are delivered, which under nested draws are restored.
     * @param size how many bytes they take
     * @param drawn if not null, receives `size` bytes: the bits that were drawn
     * @param medium for the module's buses, whose circuit decides what a drawn bit does
     * @param wire if not null, receives `size` bytes: the words as they arrive, before restoring
     * @return whether any word changed
     */
    bool CorruptWords(uint8_t* words,
                      uint32_t size,
                      uint8_t* drawn = nullptr,
                      vdb::Medium* medium = nullptr,
                      uint8_t* wire = nullptr);

    /// @return how many words the table has acted on, changed or not
    uint64_t GetWords() const;

    /**
     * @return how many bytes of the flow to Port arrived clean because their words could not be
     *         placed: those of later IP fragments, and of words that a packet's end cuts in two
     */
    uint64_t GetUnplacedBytes() const;

    /** @name For the module's own devices and helpers */
    /** @{ */
    /// @return the table, or null, without sharing it
    const VdbTable* PeekTable() const
    {
        return m_table.get();
    }

    /// @return the attribute HeaderBytes
    uint32_t GetHeaderBytes() const
    {
        return m_headerBytes + (m_port == 0 ? m_linkHeaderBytes : 0);
    }

    /// @return the attribute TrailerBytes
    uint32_t GetTrailerBytes() const
    {
        return m_trailerBytes;
    }

    /// @return the attribute MaxWords
    uint32_t GetMaxWords() const
    {
        return m_maxWords;
    }

    /// @return the attribute Ethernet
    bool IsEthernet() const
    {
        return m_isEthernet;
    }

    /// @return the attributes that say which bytes of a packet are words
    vdb::Placement GetPlacement() const;
    /// Adds a link's header to HeaderBytes, while there is no Port and until it is next set.
    void SkipLinkHeader(uint32_t bytes);
    /// Refuses from now on a polarity for which the present table is not proved.
    void GuardPolarity();
    /// Takes each word's number for nested draws from here, uniform over 64 bits; null ends that.
    void SetNumberSource(std::function<uint64_t()> numbers);
    /// Takes over the trace sinks, the counts and the TCP streams of a model that it replaces.
    void Succeed(const VdbErrorModel& earlier);
    /// Sets the attribute OtherModels.
    void SetOtherModels(std::vector<Ptr<VdbErrorModel>> models);
    /// @return the attribute OtherModels
    const std::vector<Ptr<VdbErrorModel>>& GetOtherModels() const;
    /// @return a number that tells its table's draws from those of other tables; it needs a table
    uint64_t GetTableKey() const;

    /// Gives the table for one model's flow, and its key; or null, for none.
    using TableFinder = std::function<std::pair<const VdbTable*, uint64_t>(const VdbErrorModel&)>;
    /// As IsCorrupt(), but under other tables than its own and those of OtherModels.
    bool IsCorruptUnder(Ptr<Packet> packet, const TableFinder& findTable);
    /** @} */

  private:
    /// A table, and the state of its draws.
    struct Drawer;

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
    /// Setter of the attribute HeaderBytes.
    void SetHeaderBytes(uint32_t bytes);

    /// Sets or clears m_polarity; throws if GuardPolarity() forbids it.
    void ChangePolarity(std::optional<VdbPolarity> polarity);
    /// Readies a table for a polarity, and warns if its words go otherwise than its user would
    /// think.
    void CheckUse(Drawer& drawer, VdbPolarity polarity, bool isBus);

    /// @return the state of its own table's draws, or of another's, which is null for none
    std::shared_ptr<Drawer> FindDrawer(const TableFinder& findTable);
    /// Applies a table to its flow in a packet. `hops` is 0 until this link is counted.
    void Rewrite(Packet& packet, const TableFinder& findTable, uint32_t& hops);
    /// Applies a table to one field of the samples in `size` bytes. @return whether any changed
    bool DrawField(Drawer& drawer, uint8_t* samples, uint32_t size);
    /// As CorruptWords(), for any table.
    bool Draw(Drawer& drawer,
              uint8_t* words,
              uint32_t size,
              uint8_t* drawn,
              vdb::Medium* medium,
              uint8_t* wire);

    /// @return the seed for a sampler, which is made at its first use
    uint64_t DrawSeed();
    /// Makes the next words start a new sampler.
    void ForgetSamplers();

    /// As Draw() for a nested table, but leaves `drawn` alone if it is null.
    bool CutWords(Drawer& drawer, uint8_t* words, uint32_t count, uint8_t* drawn);

    /// Has `change(first, number)` act on all words, and traces them. @return whether any changed
    template <typename Change>
    bool Deliver(VdbWordFormat format, const uint8_t* words, uint32_t count, const Change& change);

    std::shared_ptr<const VdbTable> m_table;   ///< May be null
    std::string m_tableFile;                   ///< Where m_table came from, if from a file
    std::optional<VdbPolarity> m_polarity;     ///< Overrides the table and the link
    bool m_isGuarded{false};                   ///< By GuardPolarity()
    bool m_isConstructed{false};               ///< The attributes have their first values
    uint16_t m_port{0};                        ///< Of the flow; 0 for every packet
    uint32_t m_headerBytes{0};                 ///< Before the words
    uint32_t m_linkHeaderBytes{0};             ///< From SkipLinkHeader()
    uint32_t m_trailerBytes{0};                ///< After the words
    uint32_t m_maxWords{0};                    ///< In a packet; 0 for any number
    uint32_t m_sampleBytes{0};                 ///< 0 if all is words
    uint32_t m_fieldOffset{0};                 ///< Of the words in a sample
    uint32_t m_fieldWords{1};                  ///< In a sample
    uint32_t m_maxHops{0};                     ///< 0 for any number
    bool m_isEthernet{false};                  ///< Packets are Ethernet frames
    Ptr<ErrorModel> m_lossModel;               ///< Acts first; may be null
    Ptr<UniformRandomVariable> m_seeds;        ///< Too coarse to draw from, so it only seeds
    std::unique_ptr<vdb::WordFinder> m_finder; ///< Null until the first packet
    std::vector<uint8_t> m_bytes;              ///< Scratch: the packet
    std::vector<uint8_t> m_drawn;              ///< Scratch: the draws
    uint64_t m_words{0};                       ///< That the table has acted on
    uint64_t m_unplacedBytes{0};               ///< That it could not act on

    std::shared_ptr<Drawer> m_drawer;                      ///< For m_table; null without it
    std::map<uint64_t, std::shared_ptr<Drawer>> m_senders; ///< For other tables, by their keys
    mutable std::optional<uint64_t> m_tableKey;            ///< Of m_table, once it is asked for
    std::vector<Ptr<VdbErrorModel>> m_otherModels;         ///< For other flows, the latest first
    std::vector<uint8_t> m_field;                          ///< Scratch: one field's words
    std::function<uint64_t()> m_numbers;                   ///< From SetNumberSource()
    std::vector<uint8_t> m_cuts; ///< Scratch: how many bits of each word are cut

    TracedCallback<int64_t, int64_t> m_wordTrace;        ///< Sent and received
    TracedCallback<int64_t, int64_t> m_wordChangedTrace; ///< Sent and received
};

} // namespace ns3

#endif // VDB_ERROR_MODEL_H
