// Draws one schedule's networks in one period. explorer.py writes the data.
"use strict";
(() => {
  const schedules = JSON.parse(document.getElementById("explorer-data").textContent);
  const [variant, wind, period, colour, fit, periodName, maps] =
    ["variant", "wind", "period", "colour", "fit", "time", "maps"].map(id => document.getElementById(`explorer-${id}`));

  const LOADING = ["#9aa5b1", "#a8a48f", "#c9a553", "#e69f00", "#dd7a00", "#c4450a", "#8f0f0f"];
  const UNLIMITED = "#d3d8de";
  const SCALES = {
    Price: [[0, "#fde725"], [0.25, "#5ec962"], [0.5, "#21918c"], [0.75, "#3b528b"], [1, "#440154"]],
    Pressure: [[0, "#e3f1fb"], [0.5, "#56a4d9"], [1, "#08306b"]],
  };
  const MOST_NAMED = 20;

  // Plotly reads tags and entities in any text that it is given.
  const plain = text => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const at = (series, t) => (Array.isArray(series) ? series[t] : series) ?? null;
  const number = value => value.toLocaleString("en", { maximumSignificantDigits: 5 }).replace("-", "−");
  const line = (name, value, unit) => `${plain(name)}: ${number(value)} ${plain(unit)}`.trim();

  function hover(item, network, t) {
    const lines = [`<b>${plain(item.title)}</b>`];
    if (item.ends) lines.push(item.ends.map(plain).join(" → "));
    for (const [name, series] of Object.entries(item.values)) {
      const value = at(series, t);
      const remark = name === "Price" && at(item.ambiguous, t) ? " (ambiguous)" : "";
      if (value !== null) lines.push(line(name, value, network.units[name]) + remark);
    }
    for (const [name, series] of item.plants ?? []) lines.push(line(name, at(series, t), network.units.Flow));
    return lines.join("<br>");
  }

  // The ends of a colour scale. Spikes in the outer 2 % do not count, or they would take it over.
  function range(values) {
    const sorted = values.filter(value => value !== null).sort((a, b) => a - b);
    const skip = Math.floor(0.02 * sorted.length);
    const [least, seldom, usual, most] = [0, skip, -1 - skip, -1].map(index => sorted.at(index) ?? 0);
    const [low, high] = [seldom - least > usual - seldom ? seldom : least, most - usual > usual - seldom ? usual : most];
    const margin = Math.max(0, Math.max(0.02 * Math.abs(high), 1e-6) - (high - low)) / 2;
    return [low - margin, high + margin];
  }

  const bar = (title, x) => ({
    title: { text: plain(title), side: "top" }, orientation: "h", x, xanchor: "center", y: 0, yanchor: "top",
    len: 0.46, thickness: 9, outlinewidth: 0, nticks: 5, tickangle: 0, tickformat: ",~g",
  });

  function branchTraces(network, t, small) {
    const { branches } = network;
    const shade = branch => {
      const loading = at(branch.values.Loading, t);
      return loading === null ? UNLIMITED : LOADING[Math.min(Math.floor(loading / 100 * LOADING.length), LOADING.length - 1)];
    };
    const lines = [UNLIMITED, ...LOADING].map((color, rank) => {
      const own = branches.filter(branch => shade(branch) === color);
      const path = axis => own.flatMap(branch => [...branch[axis], null]);
      return { mode: "lines", x: path("x"), y: path("y"), hoverinfo: "skip", line: { color, width: (small ? 2.5 : 1.2) + 0.3 * rank } };
    });
    // An arrow points away from the point before it, so each middle follows an unseen copy of its upstream end.
    const flow = branch => at(branch.values.Flow, t) ?? 0;
    const pairs = (upstream, middle) => branches.flatMap(branch => [upstream(branch), middle(branch)]);
    const axis = name => pairs(branch => branch[name][flow(branch) < 0 ? 2 : 0], branch => branch[name][1]);
    const arrows = {
      mode: "markers", x: axis("x"), y: axis("y"), hoverinfo: "skip",
      marker: {
        symbol: pairs(() => "circle", branch => (flow(branch) ? "triangle-up" : "circle-open")), angleref: "previous",
        size: pairs(() => 0, () => (small ? 13 : 7)), color: pairs(shade, shade), opacity: 1, line: { width: 0 },
      },
    };
    const steps = LOADING.flatMap((color, i) => [[i / LOADING.length, color], [(i + 1) / LOADING.length, color]]);
    const targets = {
      name: "branches", mode: "markers", x: branches.map(branch => branch.x[1]), y: branches.map(branch => branch.y[1]),
      hoverinfo: "text", hovertext: branches.map(branch => hover(branch, network, t)),
      marker: {
        color: branches.map(branch => at(branch.values.Loading, t)), opacity: 0, cmin: 0, cmax: 100, colorscale: steps,
        showscale: branches.some(branch => branch.values.Loading !== null), colorbar: bar("Loading (%)", 0.75),
      },
    };
    return [...lines, arrows, targets];
  }

  function placeTrace(network, t, small) {
    const { places } = network;
    const name = colour?.value in network.units ? colour.value : "Price";
    const values = places.map(place => at(place.values[name], t));
    const [cmin, cmax] = range(fit.checked ? values : places.flatMap(place => place.values[name] ?? null));
    return {
      name: "places", mode: small ? "markers+text" : "markers", cliponaxis: false,
      x: places.map(place => place.x), y: places.map(place => place.y),
      text: places.map(place => plain(place.name.length > 20 ? `${place.name.slice(0, 10)}…${place.name.slice(-9)}` : place.name)),
      textposition: "top center", hoverinfo: "text", hovertext: places.map(place => hover(place, network, t)),
      marker: {
        size: small ? 19 : places.length > 300 ? 5 : 9, line: { color: "#1d232a", width: 0.6 }, color: values, cmin, cmax,
        symbol: places.map(place => (name === "Price" && at(place.ambiguous, t) ? "x" : "circle")),
        colorscale: SCALES[name], showscale: values.some(value => value !== null),
        colorbar: bar(`${name} (${network.units[name]})`, 0.25),
      },
    };
  }

  function drawNetwork(map, network, t) {
    const size = network.places.length;
    const small = size <= MOST_NAMED;
    const plot = map.lastChild;
    map.firstChild.textContent = network.title;
    plot.className = size <= 2 ? "plot tiny" : small ? "plot small" : "plot";
    const extent = axis => {
      const values = network.places.map(place => place[axis]);
      const margin = small ? 0.22 : 0.05;
      return [values.reduce((a, b) => Math.min(a, b)) - margin, values.reduce((a, b) => Math.max(a, b)) + margin];
    };
    Plotly.react(plot, [...branchTraces(network, t, small), placeTrace(network, t, small)], {
      height: plot.clientHeight, margin: { l: 4, r: 4, t: 6, b: 62 }, showlegend: false, hovermode: "closest",
      dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom", uirevision: `${network.title} ${size}`,
      font: { family: getComputedStyle(map).fontFamily, color: "#1d232a", size: 11 },
      hoverlabel: { bgcolor: "#fff", bordercolor: "#535d68", align: "left", font: { color: "#1d232a" } },
      xaxis: { visible: false, range: extent("x") },
      yaxis: { visible: false, range: extent("y"), ...(network.mapped && !small && { scaleanchor: "x" }) },
    }, { responsive: true, typesetMath: false, displaylogo: false, modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "resetScale2d"]] });
  }

  function offer(select, names) {
    const chosen = select.value;
    select.replaceChildren(...[...new Set(names)].map(name => new Option(name, name, false, name === chosen)));
  }

  function draw() {
    const own = schedules.filter(schedule => schedule.variant === variant.value);
    offer(wind, own.map(schedule => schedule.wind));
    const { periods, networks } = own.find(schedule => schedule.wind === wind.value);
    period.max = periods.length;
    const t = period.value - 1;
    periodName.textContent = periods[t];
    period.setAttribute("aria-valuetext", periods[t]);
    while (maps.children.length > networks.length) {
      Plotly.purge(maps.lastChild.lastChild);
      maps.lastChild.remove();
    }
    while (maps.children.length < networks.length) {
      maps.appendChild(document.createElement("div")).append(document.createElement("h4"), document.createElement("div"));
    }
    networks.forEach((network, index) => drawNetwork(maps.children[index], network, t));
  }

  offer(variant, schedules.map(schedule => schedule.variant));
  const controls = document.getElementById("explorer-controls");
  controls.hidden = false;
  controls.addEventListener("input", draw);
  draw();
})();
