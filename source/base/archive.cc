#include <kinkband/base/archive.h>
#include <kinkband/base/files.h>

#include <zlib.h>

#include <fstream>
#include <sstream>

namespace kinkband
{
  namespace
  {
    std::uint32_t checksum_of(const std::string &bytes)
    {
      return crc32_z(0, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size());
    }
  } // namespace

  Archive::Archive(const std::filesystem::path &file)
      : is_reading(true)
  {
    std::ostringstream content;
    content << std::ifstream(file, std::ios::binary).rdbuf();
    bytes = content.str();

    std::uint32_t checksum = 0;
    if (bytes.size() <= sizeof(checksum))
      throw DamagedArchive(file.string() + " is missing or empty");
    std::memcpy(&checksum, &bytes[bytes.size() - sizeof(checksum)], sizeof(checksum));
    bytes.resize(bytes.size() - sizeof(checksum));
    if (checksum != checksum_of(bytes))
      throw DamagedArchive(file.string() + " is truncated or damaged");
  }

  void Archive::save(const std::filesystem::path &file)
  {
    std::uint32_t checksum = checksum_of(bytes);
    transfer(checksum);
    write_file(file, bytes, Writing::replace_durably);
  }

  void Archive::transfer_bytes(void *data, const std::size_t size)
  {
    if (!is_reading) {
      bytes.append(static_cast<const char *>(data), size);
      return;
    }
    if (size > bytes.size() - position)
      throw DamagedArchive("a checkpoint file ends too early");
    std::memcpy(data, &bytes[position], size);
    position += size;
  }

  std::uint64_t Archive::transfer_size(std::uint64_t size)
  {
    transfer(size);
    // Every entry takes at least one byte, so a longer list cannot be in the file.
    if (is_reading && size > bytes.size() - position)
      throw DamagedArchive("a checkpoint file ends too early");
    return size;
  }
} // namespace kinkband
