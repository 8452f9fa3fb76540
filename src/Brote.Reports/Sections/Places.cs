using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Brote.Models;
using Brote.Reports.Drawing;
using Brote.Reports.Page;
using Brote.Reports.Results;

namespace Brote.Reports.Sections;

/// <summary>The map, the table of patches and the curves of the chosen one. Assets/map.js brings them to life.</summary>
internal sealed class Places : ISection
{
    public string Title => "Places";

    public bool AppliesTo(Study study) => study.HasInfection && study.Model.Patches.Count > 1 && study.Model.End > 0;

    public void Write(Study study, Html html)
    {
        (Curves curves, Strata patches) = (study.Curves, study.Model.Cells.Patches!);
        double[] people = study.Model.Cells.Collapse(curves.Residents, byPatch: true);
        var map = new PatchMap(study.Model.Draft, people, study.Options.Warn);
        string Packed(IEnumerable<float[]> frames) => Convert.ToBase64String(MemoryMarshal.AsBytes(frames.Aggregate(new List<float>(), (all, frame) => { all.AddRange(frame); return all; }).ToArray().AsSpan()));
        var data = new JsonObject
        {
            ["ids"] = Chart.Texts(patches.Ids),
            ["names"] = patches.Names is null ? null : Chart.Texts(patches.Names),
            ["people"] = new JsonArray([.. people.Select(count => (JsonNode?)count)]),
            ["cases"] = Chart.Numbers(study.Model.Cells.Collapse(curves.Cases, byPatch: true)),
            ["arrivals"] = study.RunsIfAny is { } runs ? Chart.Numbers(runs.Arrivals()) : null,
            ["priorities"] = study.Plan is null ? null : Chart.Numbers(study.Priorities.Patches!.Values.Select(patch => patch.Marginal)),
            ["picked"] = study.Plan is null ? null : Chart.Numbers(study.Priorities.Strategies["best"]!.Patches.Select(id => (double)patches.Find(id))),
            ["chart"] = Chart.OverTime("", Html.Sentence(study.Unit).TrimEnd('.'), curves).With("at", Chart.Numbers(curves.Frames.Select(frame => frame.Time))).ToJson(),
        };

        html.Add($"<div class=\"places\">").Data(data);
        html.Add($"<template class=\"infected\">{Packed(curves.Frames.Select(frame => frame.Infected))}</template><template class=\"incidence\">{Packed(curves.Frames.Select(frame => frame.Incidence))}</template>");
        html.Add($"""
            <figure class="map"><figcaption></figcaption>
            <div class="controls">
              <label>Colour by <select><option value="attack">attack rate</option><option value="prevalence">prevalence</option><option value="arrival">arrival time</option></select></label>
              <button type="button" class="play">Play</button>
              <label class="slider">Time <input type="range" min="0" max="{curves.Frames.Count - 1}" value="0"> <output></output></label>
            </div>
            <div class="canvas">{map.Drawing}<div class="zoom"><button type="button" aria-label="Zoom in">+</button><button type="button" aria-label="Zoom out">−</button></div><div class="tip" hidden></div></div>
            <svg class="legend" viewBox="0 0 360 48" role="img"></svg>
            """);
        html.Paragraph(string.Join(". ", map.Remarks.Select(remark => Html.Sentence(remark).TrimEnd('.')).Append("Choose a place on the map or in the table to see its curves")), "note");
        html.Add($"""
            </figure>
            <figure class="chart chosen"><figcaption aria-live="polite"></figcaption><div class="plot"></div></figure>
            <div class="listing"><div class="controls"><label>Find a place <input type="search"></label><span role="status"></span></div>
            <div class="scroll"><table><thead></thead><tbody></tbody></table></div><div class="controls"><button type="button" class="more">Show more</button></div></div>
            """);
        html.Paragraph("The attack rate is the cases up to the end per 100 residents" + (data["arrivals"] is null ? "" : ". Arrival is the median time of the first case, over the random runs that did not die out early"), "note").Add($"</div>");
    }
}
