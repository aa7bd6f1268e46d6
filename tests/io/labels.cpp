// One rule matches labels, providers and countries.
#include "gwplace/io/detail/meaning/labels.hpp"
#include "io/folders.hpp"

namespace io_test {
namespace {

/// The id that each label stands for, or "".
Texts matched(const Texts& ids, const Texts& labels) {
  detail::Labels<> known;
  for (const std::string& id : ids) {
    known.add(id);
  }
  Texts found;
  for (const std::size_t at : known.match_all(labels)) {
    found.push_back(at == detail::none ? "" : ids[at]);
  }
  return found;
}

Files with_places(const std::string& allowed, Files more = {}) {
  more.insert(
      {{"clusters.csv", "id,fixed_cost,replica_cost,replica_rps,max_replicas,provider,country\n"
                        "a,1,1,1,1,aws,US\nb,1,1,1,1,AWS,Germany\nc,1,1,1,1,Google Cloud,fr\n"
                        "d,1,1,1,1,gcp,NO\ne,1,1,1,1,Amazon Web Services,DE\n"},
       {"regions.csv", "id,rps,sla_ms,allowed\nlyon,1,50,\"" + allowed + "\"\n"},
       {"latency.csv", "region,a,b,c,d,e\nlyon,9,9,9,9,9\n"}});
  return more;
}

std::string eligible_in(const Instance<>& instance) {
  std::string ids;
  for (const Cluster<>& cluster : instance.clusters()) {
    ids += instance.eligible("lyon", cluster.id) ? cluster.id : "";
  }
  return ids;
}

TEST_CASE("A label stands for the one id that it fits") {
  const Texts ids{"eastus",          "eastus2",   "eu-west-1", "st-louis",
                  "azure-japanwest", "São Paulo", "lyon"};
  for (const auto& [label, id] : Files{{"East US", "eastus"},
                                       {"east-us-2", "eastus2"},
                                       {"(US) East US 2", "eastus2"},
                                       {"EU (Ireland) eu-west-1", "eu-west-1"},
                                       {"eu-west-1 (Ireland)", "eu-west-1"},
                                       {"aws:eu-west-1", "eu-west-1"},
                                       {"EU_WEST_1", "eu-west-1"},
                                       {"euwest1", "eu-west-1"},
                                       {"\uFF2C\uFF59on", "lyon"},
                                       {"Europe, eu-west-1", "eu-west-1"},
                                       {"St. Louis", "st-louis"},
                                       {"Japan West", "azure-japanwest"},
                                       {"saopaulo", "São Paulo"},
                                       {R"({region="lyon"})", "lyon"},
                                       {R"(rps{job="api", city="Lyon"})", "lyon"},
                                       {"region=lyon", "lyon"},
                                       {"region: lyon", "lyon"}}) {
    INFO(label);
    CHECK(matched(ids, {label}) == Texts{id});
  }
  CHECK(matched({"DE", "kr", "United States"}, {"Germany", "Korea, Republic of", "USA"}) ==
        Texts{"DE", "kr", "United States"});
}

TEST_CASE("Different places stay apart, and between two candidates neither is picked") {
  CHECK(matched({"us-east1", "york", "dc12", "us"},
                {"us-east-1", "New York", "dc1-2", "Central US"}) == Texts(4));
  CHECK(matched({"us-east1", "us-east-1"}, {"useast1"}) == Texts(1));
  CHECK(matched({"paris", "eu-west-3"}, {"EU (Paris) eu-west-3"}) == Texts(1));
  CHECK(matched({"aws-us-west-1", "gcp-us-west-1"}, {"us-west-1"}) == Texts(1));
  CHECK(matched({"fra", "lhr", "jfk"}, {"France"}) == Texts(1));
  CHECK(matched({"eu-west-1"}, {"aws:eu-west-1", "alibaba:eu-west-1"}) == Texts(2));
  CHECK(matched({"east"}, {"east (old)", "East"}) == Texts{"", "east"});
}

TEST_CASE("The same labels match in CSV, wide or long, and in JSON") {
  require_clean(with_latency(
      "region,East (Virginia),Zurich\nUS: Boston,9,95.25\nParis (FR),80,12.5\nLIMA,110,\n"));
  require_clean(with_latency(
      "cluster,US: Boston,Paris (FR),LIMA\nEast (Virginia),9,80,110\nZurich,95.25,12.5,\n"));
  require_clean(
      with_latency("src,dst,rtt\nboston,east (old),1\nboston,east,9\nboston,zürich,95.25\n"
                   "Paris (FR),east,80\nParis (FR),zürich,12.5\nlima,east,110\n"));
  const std::string json = replaced(to_json(clean_instance()).dump(), R"("region":"paris")",
                                    R"x("region":"Paris (FR)")x");
  const Loaded loaded = read_json_instance(std::istringstream(json));
  require_same(loaded.instance, clean_instance());
  CHECK_THAT(joined(loaded.notes), contains("took 'Paris (FR)' for region 'paris'"));
}

TEST_CASE("No far-fetched name is suggested, nor one of two, nor one country for another") {
  CHECK(detail::nearest_hint("East US", Texts{"centralus"}).empty());
  CHECK(detail::nearest_hint("est", Texts{"east", "west"}).empty());
  CHECK(detail::nearest_hint("Iraq", Texts{"Iran"}).empty());
  CHECK(detail::nearest_hint("AUT", Texts{"AUS"}).empty());
  CHECK_THAT(detail::nearest_hint("Germny", Texts{"Germany", "France"}), contains("'Germany'"));
  CHECK_THAT(refusal(edited("latency.csv", "paris", "CDG")),
             contains("has no entry for 'paris'") && !contains("nearest"));
}

TEST_CASE("One provider or country in several spellings is one, in CSV and in JSON") {
  const Loaded loaded = load(with_places("", {{"quotas.csv", "provider,max_clusters\nGCP,1\n"}}));
  auto json = to_json(loaded.instance);
  json["clusters"][1]["provider"] = "Aws";
  for (const Instance<>& instance :
       {loaded.instance, read_json_instance(std::istringstream(json.dump())).instance}) {
    CHECK(detail::view_of(instance.with_survival(Survive::provider)).domains.size() == 2);
    CHECK(instance.cluster("b").country == instance.cluster("e").country);
    CHECK(instance.quotas().at(0).provider == instance.cluster("d").provider);
  }
  CHECK_THAT(joined(loaded.notes), contains("'AWS' of cluster 'b' is 'aws'"));
  CHECK_THAT(refusal(with_places("", {{"quotas.csv", "provider,max_clusters\naws,1\nAWS,2\n"}})),
             contains("is repeated"));
}

TEST_CASE("Residency may be written in any case, by name, with commas, or as a union") {
  for (const auto& [allowed, ids] : Files{{"de, fr", "bce"},
                                          {"DE;FR", "bce"},
                                          {"DE FR", "bce"},
                                          {"Germany / France", "bce"},
                                          {"DEU|fra", "bce"},
                                          {"EU", "bce"},
                                          {"eu", "bce"},
                                          {"European Union", "bce"},
                                          {"EEA", "bcde"},
                                          {"EU, United States", "abce"},
                                          {"google", "cd"},
                                          {"FR|NL", "c"},
                                          {"Korea, Republic of|no", "d"}}) {
    INFO(allowed);
    const Loaded loaded = load(with_places(allowed));
    CHECK(eligible_in(loaded.instance) == ids);
    CHECK(warnings_in(loaded.notes).empty());
  }
}

TEST_CASE("Residency that is not understood allows nothing more, and is warned of") {
  for (const char* allowed : {"EU (except DE)", "not US", "Europe", "DE, but not on aws"}) {
    const Loaded loaded = load(with_places(allowed));
    CHECK(eligible_in(loaded.instance).empty());
    CHECK_THAT(warnings_in(loaded.notes),
               contains("which is no country, and no cluster's provider") && !contains("nearest"));
  }
  CHECK_THAT(warnings_on(with_places("Germny")), contains("the nearest one is 'Germany'"));
}

TEST_CASE("A rule's clusters and measure are matched by the same rule") {
  const auto with_rule = [](const std::string& clusters, const std::string& measure = "clusters") {
    return with_places("", {{"rules.csv", "name,clusters,measure,max\nr,\"" + clusters + "\"," +
                                              measure + ",1\n"}});
  };
  const auto counted = [&](const std::string& clusters) {
    const Instance<> instance = load(with_rule(clusters, "Clusters")).instance;
    std::string ids;
    for (const auto& term : detail::view_of(instance).rules[0].terms) {
      ids += instance.clusters().at(term.column).id;
    }
    return ids;
  };
  CHECK(counted("eu") == "bce");
  CHECK(counted("A, GCP") == "acd");
  CHECK(counted("France|NL") == "c");
  CHECK_THAT(refusal(with_rule("NL")),
             contains("rules.csv:2: rule 'r': no cluster has the id, provider or country 'NL'"));
  CHECK_THAT(refusal(with_rule("asw")), contains("the nearest one is 'aws'"));
  CHECK(load(with_rule("*", "Replica share")).instance.rules()[0].measure == "replica_share");
  Files files = with_rule("*");
  files["rules.csv"] = replaced(files["rules.csv"], ",1\n", ",60%\n");
  CHECK_THAT(refusal(files), contains("only the measure replica_share is a share"));
}

} // namespace
} // namespace io_test
