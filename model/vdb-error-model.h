// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_ERROR_MODEL_H
#define VDB_ERROR_MODEL_H

#include "ns3/error-model.h"
#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"
#include "ns3/vdb-table.h"

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ns3
{

namespace vdb
{
class Medium;
class Sampler;
} // namespace vdb

/**
 * @ingroup vdb
 * Changes the words in a packet with the per-bit probabilities of a table. It drops nothing:
 * IsCorrupt() rewrites the packet and returns false.
 *
 * By default the whole packet is words. Bytes left over after the last whole word arrive clean.
 * It works on I2C targets, and as the ReceiveErrorModel of point-to-point and CSMA devices.
 * Wi-Fi and LR-WPAN hand an error model a copy of the packet, so it has no effect there.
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

    /// Makes drawn bits act like this, whatever the table or an I2C termination would have.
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
     * @param words whole words in the table's format, as they lie on the wire
     * @param size how many bytes they take
     * @param drawn if not null, receives `size` bytes: the bits that were drawn
     * @param medium for the module's buses, whose circuit decides what a drawn bit does
     * @return whether any word changed
     */
    bool CorruptWords(uint8_t* words,
                      uint32_t size,
                      uint8_t* drawn = nullptr,
                      vdb::Medium* medium = nullptr);

    /// @return how many words the table has acted on, changed or not
    uint64_t GetWords() const;

  private:
    bool DoCorrupt(Ptr<Packet> packet) override;
    void DoReset() override;

    /// Setter of the attribute TableFile.
    void SetTableFile(std::string path);
    /// @return the attribute TableFile
    std::string GetTableFile() const;
    /// Setter of the attribute Polarity.
    void SetPolarityName(std::string name);
    /// @return the attribute Polarity
    std::string GetPolarityName() const;

    /// @return the sampler, which is seeded at its first use
    vdb::Sampler& GetSampler();

    /// Applies drawn bits to `size` bytes of words. @return whether any changed
    bool Apply(VdbPolarity polarity, uint8_t* words, const uint8_t* drawn, uint32_t size);

    std::shared_ptr<const VdbTable> m_table; ///< May be null
    std::string m_tableFile;                 ///< Where m_table came from, if from a file
    std::optional<VdbPolarity> m_polarity;   ///< Overrides the table and the link
    uint32_t m_headerBytes{0};               ///< Before the words
    uint32_t m_trailerBytes{0};              ///< After them
    uint32_t m_maxWords{0};                  ///< In a packet; 0 for no limit
    bool m_isEthernet{false};                ///< Packets are Ethernet frames
    Ptr<UniformRandomVariable> m_seeds;      ///< Too coarse to draw from, so it only seeds
    std::unique_ptr<vdb::Sampler> m_sampler; ///< Null until it is used
    std::vector<uint8_t> m_bytes;            ///< Scratch: the packet
    std::vector<uint8_t> m_drawn;            ///< Scratch: the draws
    uint64_t m_words{0};                     ///< That the table has acted on

    TracedCallback<int64_t, int64_t> m_wordTrace;        ///< Sent and received
    TracedCallback<int64_t, int64_t> m_wordChangedTrace; ///< Sent and received
};

} // namespace ns3

#endif // VDB_ERROR_MODEL_H
