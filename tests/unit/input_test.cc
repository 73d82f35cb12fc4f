#include "../fuzz/parsers.h"

#include <gmock/gmock.h>

#include <cmath>
#include <random>

namespace kinkband
{
  namespace
  {
    std::vector<Table::Point> parse_table(const std::string &text,
                                          const std::string &file)
    {
      Remarks remarks;
      return kinkband::parse_table(text, file, remarks);
    }

    class Properties : public testing::Test
    {
    protected:
      template <typename Value>
      Value pick(const std::initializer_list<Value> options)
      {
        return options.begin()[random() % options.size()];
      }

      double any_number()
      {
        return std::normal_distribution()(random) *
               std::pow(10., int(random() % 24) - 12);
      }

      /// In other letter case, and with other spaces.
      std::string retyped(const std::string &text)
      {
        std::string result;
        for (const char letter : text)
          if (letter == ' ')
            result += pick({" ", "  ", "\t", "\u00a0"});
          else
            result +=
                char(random() % 2 == 0 ? std::toupper(letter) : std::tolower(letter));
        return result;
      }

      static double value_of(const std::string &text, const std::string &unit = "")
      {
        return Expression({text, "a", "", {unit}, Variables::space_and_time, 2, {}})(
            {2, 3, 0}, 5);
      }

      std::mt19937 random{11};
    };

    TEST_F(Properties, NumbersSurviveBeingWrittenAndRead)
    {
      for (int sample = 0; sample < 2000; ++sample) {
        const double number = any_number();
        ASSERT_EQ(to_number(exact_text(number)), number);
        ASSERT_EQ(value_of(exact_text(number)), number);
      }
    }

    TEST_F(Properties, UnitsScaleAsTheirPrefixesSay)
    {
      using Case = std::tuple<std::string, std::string, double>;
      for (int sample = 0; sample < 500; ++sample) {
        const auto [typed, unit, factor] = pick<Case>({{"GPa", "MPa", 1e3},
                                                       {"kPa", "MPa", 1e-3},
                                                       {"N/mm^2", "MPa", 1},
                                                       {"cm", "mm", 10},
                                                       {"µm", "mm", 1e-3},
                                                       {"kN", "N", 1e3},
                                                       {"min", "s", 60}});
        const double number = any_number();
        ASSERT_DOUBLE_EQ(value_of(exact_text(number) + pick({"", " "}) + typed, unit),
                         number * factor)
            << typed;
      }
      EXPECT_THROW(value_of("3 mm", "MPa"), InputError);
    }

    TEST_F(Properties, FormulasFollowTheRulesOfMathematics)
    {
      EXPECT_EQ(value_of("-x^2"), -4);
      EXPECT_EQ(value_of("\u22122*T + X*y"), -4);
      EXPECT_EQ(value_of("if(x < y, t, 0)"), 5);
      EXPECT_DOUBLE_EQ(value_of("log(exp(y)) + cos(pi)"), 2);
      for (const char *mistake :
           {"1,5", "2*", "{1}", "nan", "1/(x - 2)", "w", "2 3", "x = 1", ""})
        EXPECT_THROW(value_of(mistake), InputError) << mistake;
    }

    TEST_F(Properties, ADocumentMeansTheSameHoweverItIsTyped)
    {
      for (int sample = 0; sample < 500; ++sample) {
        const std::string value = exact_text(any_number());
        std::string text;
        for (const std::string &line :
             {retyped("subsection Boundary top"),
              retyped("set Displacement y") + pick({"=", " = ", "\t=\t"}) + value,
              retyped("end")})
          text += pick({"", "  ", "\t", "\n# set a = b\n"}) + line +
                  pick({"\n", " \n", " # note\n# \xe9\n", "\r\n"});

        std::string utf16 = "\xff\xfe";
        if (text.find("\u00a0") == std::string::npos) {
          for (const char byte : text)
            utf16 += {byte, '\0'};
          text = pick({text, utf16});
        }
        Document document;
        document.read_text(decode(text), "case.prm");
        const Document::Section *section = document.find("Boundary top");
        ASSERT_TRUE(section != nullptr && section->find("Displacement y") != nullptr)
            << text;
        ASSERT_EQ(section->find("Displacement y")->value, value);
      }
    }

    TEST_F(Properties, ATableMeansTheSameHoweverItIsSaved)
    {
      for (int sample = 0; sample < 500; ++sample) {
        const std::string delimiter = pick({",", ", ", ";", "\t", "  "});
        const bool has_decimal_commas = delimiter[0] != ',' && random() % 2 == 0;
        const std::string quote = pick({"", "\""});
        const auto cell = [&](const double number) {
          std::string text = exact_text(number);
          std::replace(text.begin(), text.end(), '.', has_decimal_commas ? ',' : '.');
          return text.insert(0, quote).append(quote);
        };

        std::string text =
            pick<std::string>({"", "time" + delimiter + "travel\n", "Run 7\n\n"});
        std::vector<Table::Point> points(2 + random() % 5);
        for (std::size_t i = 0; i < points.size(); ++i) {
          points[i] = {i + 0.5, any_number()};
          text.append(cell(points[i][0])).append(delimiter).append(cell(points[i][1]));
          text += pick({"\n", "\r\n", "\n\n"});
        }
        ASSERT_EQ(parse_table(decode(text), "a.csv"), points) << text;
      }
    }

    TEST(Table, SkipsRemarksButNoDamagedRow)
    {
      const std::vector<Table::Point> points{{0, 0}, {1, 2}};
      EXPECT_EQ(parse_table("t,,u,note\n-,,mm,\n0,,0,start\n1,,2,\n", "a.csv"), points);
      for (const char *row : {"NaN,0", "n/a,0", "#DIV/0!,0", "0,", "0,0,0"})
        EXPECT_THROW(parse_table(std::string("t,u\n") + row + "\n1,2\n2,3\n", "a.csv"),
                     InputError)
            << row;
    }

    TEST(Table, IsReadAsInPython)
    {
      const std::filesystem::path folder = SHARED_TABLES;
      const auto read = [](const std::filesystem::path &file) {
        return TextTable(read_text(file, "", 1), file, 2);
      };
      for (const auto &file : std::filesystem::directory_iterator(folder / "read")) {
        const TextTable table = read(file);
        std::vector<std::string> found;
        for (std::size_t j = 0; j < table.columns.size(); ++j) {
          found.push_back(table.columns[j].name + ' ' + table.columns[j].unit);
          for (std::size_t row = 0; row < table.n_rows(); ++row)
            found.push_back(exact_text(table.at(row, j) + 0.));
        }
        EXPECT_EQ(joined(found, " "), "strain % 0 0.5 1.25 stress mpa 0 26.5 48") << file;
      }
      for (const auto &file : std::filesystem::directory_iterator(folder / "refused"))
        EXPECT_THROW(read(file), InputError) << file;
    }

    TEST(Formulas, EvaluateOnlyTheBranchThatCounts)
    {
      const Tables tables{
          std::make_shared<Table>("p", "", std::vector<Table::Point>{{0, 0}, {1, 3}})};
      const auto at_two = [&](const char *text) {
        return Expression({text, "a", "", {}, Variables::space_and_time, 2, tables})(
            {7, 0, 0}, 2);
      };
      EXPECT_EQ(at_two("-2^if(t <= 1, p(t), if (t > 1, 3, p(t)))*5"), -40);
      EXPECT_EQ(at_two("max(t < 1 && p(t) > 0, -1) + (t > 1 || p(t)) + (t && 0.5 || 0)"),
                2);
      EXPECT_EQ(at_two("t < 1 || t > 3 && p(t) ? p(t) : 4"), 4);
      EXPECT_EQ(at_two("sqrt((7 - x)/10)"), 0);
      EXPECT_THROW(at_two("if(t > 1, p(t), 0)"), InputError);
      EXPECT_THROW(at_two("if(t, 1)"), InputError);
      EXPECT_THROW(
          Expression({{"t\0(", 3}, "a", "", {}, Variables::space_and_time, 2, {}}),
          InputError);
    }

    TEST(Layups, AreReadInTheNotationsOfTheTrade)
    {
      const std::vector<std::pair<std::string, std::vector<double>>> layups{
          {"[0/90]_3", {0, 90, 0, 90, 0, 90}},
          {"[0_2/±45]s", {0, 0, 45, -45, -45, 45, 0, 0}},
          {"[45, −45]2S", {45, -45, 45, -45, -45, 45, -45, 45}},
          {"[0₂/90]₂", {0, 0, 90, 0, 0, 90}},
          {"[0/90]s2", {0, 90, 90, 0, 0, 90, 90, 0}},
          {"[(+/-30)2/22.5°]T", {30, -30, 30, -30, 22.5}},
          {"[∓60_{2}]_{s}", {-60, 60, -60, 60, 60, -60, 60, -60}},
          {"[ 0 / 90\u0304 ]s", {0, 90, 0}}};
      for (const auto &[text, angles] : layups)
        EXPECT_EQ(parse_layup(text, ""), angles) << text;
      for (const char *text : {"0/90", "[]", "[0/90", "[0//90]", "[02/902]s", "[22,5/0]",
                               "[0/90]0", "[0/90]x", "[0_]", "[0/90]_", "[0 90]",
                               "[0/90\u0304]", "[0/90]9999999999s", "[1.2.3]"})
        EXPECT_THROW(parse_layup(text, ""), InputError) << text;
    }

    TEST(Formulas, CallNamedOnesHereOrElsewhere)
    {
      NamedFormulas named;
      const auto read = [&](const std::string &text) {
        return Expression({text, "a", "", {}, Variables::space, 2, {}, {}, {}, named});
      };
      const auto define = [&](const std::string &name, const std::string &text) {
        named.push_back(
            std::make_shared<NamedFormula>(NamedFormula{name, read(text), ""}));
      };
      define("f", "x + 10*y");
      define("two", "1 + 1");
      define("g0", "f^two - f(y, 0)");
      EXPECT_EQ(read("-G0")({1, 2, 0}), -439);
      EXPECT_FALSE(read("two*f(1, 1)").depends_on_space());
      EXPECT_THROW(read("f(x)")({}), InputError);
      const auto double_the_work = [&] {
        for (int k = 0; k < 40; ++k)
          define("g" + std::to_string(k + 1),
                 "g" + std::to_string(k) + "*g" + std::to_string(k));
      };
      EXPECT_THROW(double_the_work(), InputError);
    }

    TEST(Units, GoByLetterCaseWhereBothReadingsAreUnits)
    {
      EXPECT_EQ(convert_units("1 mPa s", "MPa s", ""), 1e-9);
      EXPECT_EQ(convert_units("1 mpa S", "MPa s", ""), 1);
      EXPECT_EQ(convert_units("2 MN/m", "N/mm", ""), 2e3);
      EXPECT_EQ(convert_units("2 mN/Mm", "N/mm", ""), 2e-12);
      EXPECT_EQ(convert_units("3E1 MM", "mm", ""), 30);
      EXPECT_THROW(convert_units("1 Nm", "mm", ""), InputError);
    }

    TEST_F(Properties, DamagedFilesAreReadOrRefusedButNeverCrash)
    {
      int n_accepted = 0;
      for (int sample = 0; sample < 5000; ++sample) {
        std::string bytes = pick<std::string>(
            {"x y a\n0 0 1\n1 0 nan\n", "subsection A\nset b = \"1#\" \\\n2\nend\n",
             "t;u\n0;0,5\n1;2\n", "if(x < 1, sin(pi*t), 2e-3)", "[(±45)_2/0₂/90]_{3s}"});
        for (unsigned int n = 1 + random() % 3; n > 0; --n)
          bytes.replace(
              random() % bytes.size(), random() % 3,
              pick<std::string>({"-", "\n", "99999999999", "\"", {char(random())}}));
        ASSERT_NO_THROW(n_accepted += offer_to_parsers(bytes)) << bytes;
      }
      EXPECT_GT(n_accepted, 100)
          << "the damage is too heavy to reach the parsers' depths";
    }
  } // namespace
} // namespace kinkband
