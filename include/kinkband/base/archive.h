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
  struct DamagedArchive : std::runtime_error
  {
    using std::runtime_error::runtime_error;
  };

  /// Numbers, texts and lists as bytes. Reading and writing go through the same calls,
  /// so that one function describes each type's layout: describe(Archive &, T &).
  /// Unlike Boost's archives, the bytes do not depend on a library's version.
  class Archive
  {
  public:
    /// For writing.
    Archive() = default;

    /// For reading. Throws DamagedArchive unless the file is whole.
    explicit Archive(const std::filesystem::path &file);

    /// Appends a checksum, and returns once the file is on the disk.
    void save(const std::filesystem::path &file);

    template <typename... Values>
    void operator()(Values &...values)
    {
      (transfer(values), ...);
    }

    /// Of the layout, for describe() to go by.
    std::uint64_t version = 0;

  private:
    void transfer_bytes(void *data, std::size_t size);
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
    std::size_t position = 0;
  };
} // namespace kinkband
