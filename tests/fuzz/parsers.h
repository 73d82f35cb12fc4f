#pragma once

#include <kinkband/input/document.h>
#include <kinkband/input/expression.h>
#include <kinkband/input/layup.h>
#include <kinkband/input/shear_curve.h>
#include <kinkband/input/text.h>
#include <kinkband/input/text_table.h>
#include <kinkband/mesh/mesh_file.h>
#include <kinkband/mesh/pieces.h>
#include <kinkband/mesh/split.h>

namespace kinkband
{
  /// Offers the bytes to every parser, and returns how many have accepted them. Only an
  /// InputError counts as a refusal.
  inline int offer_to_parsers(const std::string &bytes)
  {
    int n_accepted = 0;
    const auto offer = [&](const auto &parse) {
      try {
        parse(decode(bytes));
        ++n_accepted;
      } catch (const InputError &) {
        return;
      }
    };

    offer([](const std::string &text) {
      // An include would read whichever file the bytes happen to name.
      if (folded(text).find("include") == std::string::npos)
        Document().read_text(text, "case.prm");
    });
    offer([](const std::string &text) { parse_layup(text, ""); });
    offer([](const std::string &text) { TextTable(text, "a.csv", 3); });
    offer([](const std::string &text) {
      Remarks remarks;
      ShearCurve(text, "a.csv", 5000, remarks).resistance(5000);
    });
    offer([](const std::string &text) {
      Remarks remarks;
      Table("a", "", parse_table(text, "a.csv", remarks));
    });
    offer([](const std::string &text) {
      Expression({text, "a", "", {"mm"}, Variables::space_and_time, 3, {}})({1, 2, 3}, 4);
    });
    for (const unsigned int dimension : {2, 3})
      offer([&](const std::string &) {
        Remarks remarks;
        MeshDescription mesh =
            describe_mesh(parse_mesh(bytes, "a.msh"), dimension, remarks);
        unjoined_faces(mesh, FaceList(mesh));
        split_into_simplices(mesh);
        split_into_cubes(mesh);
      });
    return n_accepted;
  }
} // namespace kinkband
