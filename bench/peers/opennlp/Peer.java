import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import opennlp.tools.chunker.ChunkSample;
import opennlp.tools.chunker.ChunkerFactory;
import opennlp.tools.chunker.ChunkerME;
import opennlp.tools.chunker.ChunkerModel;
import opennlp.tools.util.ObjectStreamUtils;
import opennlp.tools.util.TrainingParameters;

/** Trains OpenNLP's chunker with its defaults and labels a test file: TRAIN TEST PREDICTED. */
public final class Peer {
  public static void main(String[] args) throws IOException {
    List<ChunkSample> train = read(Path.of(args[0]));
    List<ChunkSample> test = read(Path.of(args[1]));

    long start = System.nanoTime();
    ChunkerModel model =
        ChunkerME.train(
            "und",
            ObjectStreamUtils.createObjectStream(train),
            TrainingParameters.defaultParams(),
            new ChunkerFactory());
    double trainSeconds = (System.nanoTime() - start) / 1e9;

    ChunkerME chunker = new ChunkerME(model);
    label(chunker, test); // The timed pass should not pay for the JIT compiler.
    start = System.nanoTime();
    List<String[]> labels = label(chunker, test);
    double decodeSeconds = (System.nanoTime() - start) / 1e9;

    int tokens = 0;
    try (Writer out = Files.newBufferedWriter(Path.of(args[2]))) {
      for (int s = 0; s < test.size(); s++) {
        String[] words = test.get(s).getSentence();
        String[] tags = test.get(s).getTags();
        for (int i = 0; i < words.length; i++) {
          out.write(words[i] + " " + tags[i] + " " + labels.get(s)[i] + "\n");
        }
        out.write("\n");
        tokens += words.length;
      }
    }
    System.out.printf(
        Locale.ROOT,
        "{\"train_seconds\": %f, \"decode_seconds\": %f, \"tokens\": %d}%n",
        trainSeconds,
        decodeSeconds,
        tokens);
  }

  private static List<String[]> label(ChunkerME chunker, List<ChunkSample> sentences) {
    List<String[]> labels = new ArrayList<>();
    for (ChunkSample sentence : sentences) {
      labels.add(chunker.chunk(sentence.getSentence(), sentence.getTags()));
    }
    return labels;
  }

  /** Reads CoNLL columns: the word, the tag, and last the IOB2 label. */
  private static List<ChunkSample> read(Path path) throws IOException {
    List<ChunkSample> sentences = new ArrayList<>();
    List<String> words = new ArrayList<>();
    List<String> tags = new ArrayList<>();
    List<String> labels = new ArrayList<>();
    List<String> lines = new ArrayList<>(Files.readAllLines(path));
    lines.add("");
    for (int n = 0; n < lines.size(); n++) {
      String[] columns = lines.get(n).trim().split("[ \t]+");
      if (columns.length >= 3) {
        words.add(columns[0]);
        tags.add(columns[1]);
        labels.add(columns[columns.length - 1]);
      } else if (!columns[0].isEmpty()) {
        throw new IOException(path + ":" + (n + 1) + ": want the columns word, tag and IOB2 label");
      } else if (!words.isEmpty()) {
        sentences.add(new ChunkSample(words, tags, labels));
        words = new ArrayList<>();
        tags = new ArrayList<>();
        labels = new ArrayList<>();
      }
    }
    return sentences;
  }
}
