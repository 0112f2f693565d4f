import edu.stanford.nlp.ling.TaggedWord;
import edu.stanford.nlp.parser.shiftreduce.ShiftReduceParser;
import edu.stanford.nlp.trees.Tree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Parses with CoreNLP's shift-reduce parser: MODEL TRAIN DEV TEST PREDICTED. Each file has one tree
 * a line. Unless MODEL exists, it is trained with the default settings, on the trees' own tags.
 */
public final class Peer {
  public static void main(String[] args) throws IOException {
    Path model = Path.of(args[0]);
    if (!Files.exists(model)) {
      Path draft = model.resolveSibling("draft-" + model.getFileName());
      ShiftReduceParser.main(
          new String[] {
            "-trainTreebank", args[1], "-devTreebank", args[2], "-serializedPath", draft.toString(),
            "-trainingThreads", "1", "-randomSeed", "1"
          });
      Files.move(draft, model, StandardCopyOption.REPLACE_EXISTING);
    }
    ShiftReduceParser parser = ShiftReduceParser.loadModel(model.toString());

    List<List<TaggedWord>> sentences = new ArrayList<>();
    int tokens = 0;
    for (String line : Files.readAllLines(Path.of(args[3]))) {
      List<TaggedWord> words = Tree.valueOf(line).taggedYield();
      sentences.add(words);
      tokens += words.size();
    }

    // The fastest of several passes does not pay for the JIT compiler.
    List<Tree> trees = new ArrayList<>();
    double decodeSeconds = Double.POSITIVE_INFINITY;
    for (int pass = 0; pass < 5; pass++) {
      trees.clear();
      long start = System.nanoTime();
      for (List<TaggedWord> words : sentences) {
        trees.add(parser.parse(words));
      }
      decodeSeconds = Math.min(decodeSeconds, (System.nanoTime() - start) / 1e9);
    }
    Files.write(Path.of(args[4]), trees.stream().map(Tree::toString).toList());
    System.out.printf(
        Locale.ROOT, "{\"decode_seconds\": %f, \"tokens\": %d}%n", decodeSeconds, tokens);
  }
}
