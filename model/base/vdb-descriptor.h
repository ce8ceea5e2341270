// SPDX-License-Identifier: GPL-2.0-only

#ifndef VDB_DESCRIPTOR_H
#define VDB_DESCRIPTOR_H

#include <string_view>

namespace ns3::vdb
{

/// Owns a file descriptor. Functions that fail leave the cause in errno.
class Descriptor
{
  public:
    /// Takes what open() returned, which may be -1.
    explicit Descriptor(int number = -1);
    Descriptor(Descriptor&& other) noexcept;
    Descriptor& operator=(Descriptor&& other) noexcept;
    ~Descriptor();

    int Get() const;
    bool IsOpen() const;

    /// Writes all the bytes, waiting for room if it must. A pipe without a reader gives EPIPE, and
    /// raises no signal.
    bool Write(std::string_view bytes) const;

    /// False if the system reports a late failure of a write, as NFS can.
    bool Close();

  private:
    int m_number;
};

} // namespace ns3::vdb

#endif // VDB_DESCRIPTOR_H
