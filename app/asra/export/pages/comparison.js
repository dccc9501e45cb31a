const { nodes, ues } = JSON.parse(document.getElementById("lists").textContent);

showList("nodes", 10, [nodes.node], [
  text("Node", nodes.node),
  bars("UEs", nodes.ues_first, nodes.ues_second, whole),
  bars("Throughput, Mbit/s", nodes.throughput_first_mbps, nodes.throughput_second_mbps, significant),
  bars("Share in use", nodes.share_first, nodes.share_second, wholePercent, "wide"),
]);

const [first, second] = [ues.node_first, ues.node_second].map((ids) => ids.map((id) => id ?? "(unserved)"));
showList("ues", 20, [ues.ue, first, second], [
  text("UE", ues.ue),
  text("First", first),
  text("Second", second),
  number("First, Mbit/s", ues.rate_first_mbps, significant),
  number("Second, Mbit/s", ues.rate_second_mbps, significant),
]);
