#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <deque>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace kinkband
{
  /// Thrown when an archive's file is missing, is truncated or fails its checksum.
  struct DamagedArchive : std::runtime_error
  {
    using std::runtime_error::runtime_error;
  };

  /// A binary file of numbers, texts and lists, from which checkpoints are made.
  ///
  /// An archive either writes or reads, and both go through operator(). So one function,
  /// describe(Archive &, T &), defines the layout of a type T for both directions.
  /// Numbers are stored in the machine's byte order, and a list starts with its length in
  /// 64 bits. Unlike with Boost's archives, the bytes do not depend on a library's
  /// version.
  class Archive
  {
  public:
    /// Makes an empty archive for writing.
    Archive() = default;

    /// Loads a file for reading. Throws DamagedArchive if the file is missing or its
    /// checksum does not match.
    explicit Archive(const std::filesystem::path &file);

    /// Writes the archive and its CRC-32 checksum to a file, and returns once the file is
    /// on the disk.
    void save(const std::filesystem::path &file);

    /// Appends the values to a writing archive, or overwrites them with the next values
    /// of a reading one.
    template <typename... Values>
    void operator()(Values &...values)
    {
      (transfer(values), ...);
    }

    /// The version of the file format, which describe() may consult. The caller sets it:
    /// the archive itself neither writes nor reads it.
    std::uint64_t version = 0;

  private:
    void transfer_bytes(void *data, std::size_t size);

    /// Writes or reads the length of a list, and returns that length.
    std::uint64_t transfer_size(std::uint64_t size);

    template <typename Value>
    void transfer(Value &value)
    {
      if constexpr (std::is_arithmetic_v<Value> || std::is_enum_v<Value>)
        transfer_bytes(&value, sizeof(value));
      else
        describe(*this, value);
    }

    template <typename List>
    void transfer_list(List &list)
    {
      list.resize(transfer_size(list.size()));
      for (auto &entry : list)
        transfer(entry);
    }

    template <typename Entry>
    void transfer(std::vector<Entry> &list)
    {
      transfer_list(list);
    }

    template <typename Entry>
    void transfer(std::deque<Entry> &list)
    {
      transfer_list(list);
    }

    template <typename Entry, std::size_t size>
    void transfer(std::array<Entry, size> &entries)
    {
      for (Entry &entry : entries)
        transfer(entry);
    }

    void transfer(std::string &text) { transfer_list(text); }

    template <typename Value>
    void transfer(std::optional<Value> &value)
    {
      bool is_present = value.has_value();
      transfer(is_present);
      if (is_present)
        transfer(value ? *value : value.emplace());
      else
        value.reset();
    }

    template <typename First, typename Second>
    void transfer(std::pair<First, Second> &pair)
    {
      (*this)(pair.first, pair.second);
    }

    std::string bytes;
    bool is_reading = false;
    std::size_t position = 0; ///< The index of the next byte to be read.
  };
} // namespace kinkband
