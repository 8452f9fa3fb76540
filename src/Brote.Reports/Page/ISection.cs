using Brote.Reports.Results;

namespace Brote.Reports.Page;

/// <summary>A part of the report. To add one, implement this and list it in <see cref="Document"/>.</summary>
internal interface ISection
{
    string Title { get; }

    /// <summary>Whether the model is of the kind that it is about. It must be cheap, and not throw.</summary>
    bool AppliesTo(Study study);

    /// <summary>If it throws a <see cref="BroteException"/>, the reason is shown in its place.</summary>
    void Write(Study study, Html html);
}
