using System.Text;
using ScottPlot;
using SkiaSharp;

namespace QnmFast.Cli;

/// <summary>Several plots in one image, row by row.</summary>
internal static class Panels
{
    public static void Save(Plot[] panels, int columns, PixelSize size, string path)
    {
        bool asSvg = path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase);
        AtomicFile.Write(path, stream => Write(panels, columns, size, asSvg, stream));
    }

    private static void Write(Plot[] panels, int columns, PixelSize size, bool asSvg, Stream stream)
    {
        int width = columns * (int)size.Width, height = (panels.Length + columns - 1) / columns * (int)size.Height;
        void Render(SKCanvas canvas)
        {
            canvas.Clear(SKColors.White);
            foreach ((int i, Plot panel) in panels.Index())
            {
                var corner = new Pixel(i % columns * size.Width, i / columns * size.Height);
                panel.RenderManager.ClearCanvasBeforeEachRender = false;
                panel.Render(canvas, new PixelRect(corner, size));
            }
        }

        if (asSvg)
        {
            using var text = new MemoryStream();
            using (SKCanvas canvas = SKSvgCanvas.Create(new SKRect(0, 0, width, height), text))
                Render(canvas);
            stream.Write(Encoding.UTF8.GetBytes(BundledFont.WithFallback(Encoding.UTF8.GetString(text.ToArray()))));
            return;
        }

        using var surface = SKSurface.Create(new SKImageInfo(width, height));
        Render(surface.Canvas);
        using var image = new Image(surface);
        stream.Write(image.GetImageBytes(ImageFormat.Png));
    }
}
