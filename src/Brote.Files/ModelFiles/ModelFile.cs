using Brote.Errors;
using Brote.Files.ModelFiles;

namespace Brote;

/// <summary>Reads models from YAML.</summary>
public static class ModelFile
{
    /// <summary>Reads a model file and the tables that it names.</summary>
    /// <exception cref="InputException">A file cannot be read, or has mistakes; all are listed.</exception>
    public static Model Load(string path)
    {
        var problems = new Problems();
        return new Model(ModelReader.ReadFile(path, problems).Draft, problems);
    }

    /// <summary>Reads a model from the text of a model file.</summary>
    /// <param name="text">The YAML.</param>
    /// <param name="folder">Where the paths of its tables start from; by default the current folder.</param>
    /// <exception cref="InputException">A table cannot be read, or there are mistakes; all are listed.</exception>
    public static Model Parse(string text, string? folder = null)
    {
        var problems = new Problems();
        return new Model(ModelReader.ReadText(text, "model", folder ?? "", problems).Draft, problems);
    }
}
