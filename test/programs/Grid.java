import java.awt.GridLayout;
import javax.swing.*;

/** Sixteen buttons, two menus and a combo box, each of which prints its name. */
public class Grid {
  static JMenu menu(String name, int count) {
    JMenu menu = new JMenu(name);
    for (int index = 0; index < count; index++)
      menu.add(name + index).addActionListener(event -> System.out.println(event.getActionCommand()));
    return menu;
  }

  public static void main(String[] args) {
    SwingUtilities.invokeLater(() -> {
      JFrame frame = new JFrame("Grid");
      frame.setLayout(new GridLayout(4, 4));
      for (int index = 0; index < 16; index++) {
        JButton button = new JButton("b" + index);
        button.addActionListener(event -> System.out.println(button.getText()));
        frame.add(button);
      }
      JMenuBar bar = new JMenuBar();
      bar.add(menu("Short", 3));
      // This one is higher than the window, so it gets an X window of its own.
      bar.add(menu("Long", 20));
      bar.getMenu(0).add(menu("More", 3));
      JComboBox<String> box = new JComboBox<>(new String[] {"one", "two", "three", "four"});
      box.addActionListener(event -> System.out.println(box.getSelectedItem()));
      bar.add(box);
      frame.setJMenuBar(bar);
      frame.setBounds(120, 90, 400, 300);
      frame.setVisible(true);
    });
  }
}
